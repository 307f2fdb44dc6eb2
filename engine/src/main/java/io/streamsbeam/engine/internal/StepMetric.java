package io.streamsbeam.engine.internal;

import java.util.List;

/**
 * One metric of one step, over all its channels. A value is a {@code Long} for a counter, {@link
 * Buckets} for a histogram, and else Beam's own data, such as {@code GaugeData}.
 *
 * @param committed the value over finished bundles only
 */
public record StepMetric(
    String step, String namespace, String name, Object attempted, Object committed) {
  /** The namespace of the metrics that the engine keeps for each step. Their names follow. */
  public static final String SYSTEM_NAMESPACE = "com.ibm.streams.beam";

  public static final String PROCESSED = "nTuplesProcessed";
  public static final String SUBMITTED = "nTuplesSubmitted";
  public static final String DROPPED_LATE = "nTuplesDroppedLate";
  public static final String QUEUED = "nTuplesQueued";
  public static final String QUEUE_SIZE = "queueSize";
  public static final String QUEUES_FULL = "nQueuesFull";
  public static final String INPUT_WATERMARK = "inputWatermark";
  public static final String OUTPUT_WATERMARK = "outputWatermark";
  public static final String WIDTH = "width";

  /**
   * A histogram that no longer changes, which Beam has no class for. Bucket i starts at bound i.
   */
  public record Buckets(List<Double> bounds, List<Long> counts, long below, long above) {}
}
