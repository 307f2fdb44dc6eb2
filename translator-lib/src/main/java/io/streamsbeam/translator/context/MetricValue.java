package io.streamsbeam.translator.context;

import java.util.List;
import java.util.Set;

/** The value of a metric, in each kind that Beam has. */
public sealed interface MetricValue {
  record Counter(long value) implements MetricValue {}

  record Distribution(long count, long sum, long min, long max) implements MetricValue {}

  /** The latest value, and when it was set in epoch milliseconds. */
  record Gauge(long value, long timestampMillis) implements MetricValue {}

  record StringSet(Set<String> values) implements MetricValue {}

  /** Beam's paths: the last segment of each is "true" if it was cut short, else "false". */
  record BoundedTrie(Set<List<String>> paths) implements MetricValue {}

  /**
   * Counts by bucket. Bucket {@code i} runs from {@code bounds[i]} up to {@code bounds[i + 1]};
   * values outside all of them count as {@code below} or {@code above}.
   */
  record Histogram(List<Double> bounds, List<Long> counts, long below, long above)
      implements MetricValue {}
}
