package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.range.OffsetRange;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Impulse;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.splittabledofn.RestrictionTracker;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimeSliceTest {
  private static final int RECORDS = 30;

  /** Like Kafka's reader, it takes longer than a turn to seek, and then has many records. */
  @DoFn.UnboundedPerElement
  static final class SlowToResume extends DoFn<byte[], Long> {
    @GetInitialRestriction
    public OffsetRange all() {
      return new OffsetRange(0, RECORDS);
    }

    @ProcessElement
    public ProcessContinuation process(
        RestrictionTracker<OffsetRange, Long> tracker, OutputReceiver<Long> out)
        throws InterruptedException {
      Metrics.counter("test", "calls").inc();
      Thread.sleep(300);
      for (long at = tracker.currentRestriction().getFrom(); tracker.tryClaim(at); at++) {
        out.output(at);
      }
      return ProcessContinuation.stop();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 20})
  void aSplittableDoFnThatIsSlowToResumeStillGetsAWholeTurn(
      int checkpointMillis, @TempDir Path folder) {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline("--checkpointMillis=" + checkpointMillis);
    jobs.gather(
        pipeline.apply(Impulse.create()).apply("Read", ParDo.of(new SlowToResume())),
        String::valueOf);
    RunningJob job = jobs.start(pipeline, Jobs.FAST);
    Jobs.awaitDone(job);

    assertThat(jobs.takeLines()).hasSize(RECORDS).doesNotHaveDuplicates();
    assertThat(Jobs.counter(job, "Read", "calls")).isBetween(1L, RECORDS / 3L);
  }
}
