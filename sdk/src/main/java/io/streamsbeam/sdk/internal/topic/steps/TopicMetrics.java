package io.streamsbeam.sdk.internal.topic.steps;

import org.apache.beam.sdk.metrics.Counter;
import org.apache.beam.sdk.metrics.Metrics;

/** The counters of the topic steps. */
final class TopicMetrics {
  private static final String NAMESPACE = "com.ibm.streams.beam.topic";

  static final Counter PUBLISHED = Metrics.counter(NAMESPACE, "published");
  static final Counter RECEIVED = Metrics.counter(NAMESPACE, "received");
  static final Counter UNREADABLE = Metrics.counter(NAMESPACE, "unreadable");
  static final Counter MISSED_BATCHES = Metrics.counter(NAMESPACE, "missedBatches");

  private TopicMetrics() {}
}
