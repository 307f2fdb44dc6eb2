package io.streamsbeam.translator.context;

import java.util.List;

/** A job's metrics at one moment, each summed over the channels of its step. */
public record JobMetrics(List<JobMetric> metrics) {
  /** The namespace of the metrics that the engine itself keeps for each step. */
  public static final String SYSTEM_NAMESPACE = "com.ibm.streams.beam";

  /** Counter: the elements that the step took in. */
  public static final String PROCESSED = "nTuplesProcessed";

  /** Counter: the elements that the step put out. */
  public static final String SUBMITTED = "nTuplesSubmitted";

  /** Counter, on steps that group or hold state: the elements dropped as late. */
  public static final String DROPPED_LATE = "nTuplesDroppedLate";

  /** Gauge, on steps behind a queue: the elements that wait in it. */
  public static final String QUEUED = "nTuplesQueued";

  /** Gauge, on steps behind a queue: the elements that it holds before senders wait. */
  public static final String QUEUE_SIZE = "queueSize";

  /** Gauge, on steps behind a queue: the channels whose queue holds up its senders. */
  public static final String QUEUES_FULL = "nQueuesFull";

  /** Gauge: the step's input watermark, in epoch milliseconds. */
  public static final String INPUT_WATERMARK = "inputWatermark";

  /** Gauge: the step's output watermark, in epoch milliseconds. */
  public static final String OUTPUT_WATERMARK = "outputWatermark";

  /** Gauge: the channels that run the step. */
  public static final String WIDTH = "width";

  public static final JobMetrics NONE = new JobMetrics(List.of());

  public JobMetrics {
    metrics = List.copyOf(metrics);
  }
}
