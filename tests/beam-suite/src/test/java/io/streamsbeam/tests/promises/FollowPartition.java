package io.streamsbeam.tests.promises;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.range.OffsetRange;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Impulse;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.splittabledofn.GrowableOffsetRangeTracker;
import org.apache.beam.sdk.transforms.splittabledofn.ManualWatermarkEstimator;
import org.apache.beam.sdk.transforms.splittabledofn.OffsetRangeTracker;
import org.apache.beam.sdk.transforms.splittabledofn.RestrictionTracker;
import org.apache.beam.sdk.transforms.splittabledofn.WatermarkEstimators;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** Reads a partition as an unbounded splittable DoFn, acknowledging through bundle finalization. */
@DoFn.UnboundedPerElement
final class FollowPartition extends DoFn<byte[], Long> {
  private final Shared<Partition> shared;

  private FollowPartition(Partition partition) {
    shared = new Shared<>(partition);
  }

  static PCollection<Long> in(Pipeline pipeline, Partition partition) {
    return pipeline.apply(Impulse.create()).apply(ParDo.of(new FollowPartition(partition)));
  }

  @GetInitialRestriction
  public OffsetRange everything() {
    return new OffsetRange(0, Long.MAX_VALUE);
  }

  @NewTracker
  public OffsetRangeTracker tracker(@Restriction OffsetRange range) {
    return new GrowableOffsetRangeTracker(range.getFrom(), () -> shared.get().messages.size());
  }

  @GetInitialWatermarkEstimatorState
  public Instant initialWatermark(@Timestamp Instant timestamp) {
    return timestamp;
  }

  @NewWatermarkEstimator
  public WatermarkEstimators.Manual estimator(@WatermarkEstimatorState Instant watermark) {
    return new WatermarkEstimators.Manual(watermark);
  }

  @ProcessElement
  public ProcessContinuation process(
      RestrictionTracker<OffsetRange, Long> tracker,
      ManualWatermarkEstimator<Instant> estimator,
      BundleFinalizer finalizer,
      OutputReceiver<Long> out) {
    Partition partition = shared.get();
    Instant announced = partition.watermark;
    int next = (int) tracker.currentRestriction().getFrom();
    for (; next < partition.messages.size(); next++) {
      if (!tracker.tryClaim((long) next)) {
        return ProcessContinuation.stop();
      }
      int read = next + 1;
      partition.reads.incrementAndGet();
      out.outputWithTimestamp(
          partition.messages.get(next), new Instant(partition.messages.get(next)));
      finalizer.afterBundleCommit(
          BoundedWindow.TIMESTAMP_MAX_VALUE,
          () -> {
            partition.onAcknowledge.accept(read);
            partition.acknowledged = Math.max(partition.acknowledged, read);
          });
    }
    estimator.setWatermark(announced);
    return ProcessContinuation.resume().withResumeDelay(Duration.millis(5));
  }
}
