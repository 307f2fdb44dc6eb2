package io.streamsbeam.tests.promises;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.internal.LateDrops;
import java.nio.file.Path;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A job that leaves something undone says so. */
final class WarningsTest {
  @TempDir private Path folder;

  @Test
  void lateElementsAreWarnedOfOnceAndCountedAtTheEndOverAllAttempts() {
    Partition partition = new Partition().advanceTo(100);
    try (Job job = new Job(folder, "--checkpointMillis=3600000");
        EngineLog log = new EngineLog()) {
      Steps.countByTens(Reading.SOURCE.of(job, partition));
      job.start().runUntil(() -> job.metric("Count", JobMetrics.OUTPUT_WATERMARK) == 100);
      partition.send(0, 25);
      job.runUntil(() -> job.metric("Count", JobMetrics.DROPPED_LATE) == 25);
      assertThat(log.text())
          .containsOnlyOnce("drops elements that come too late")
          .contains("'Count'");
      job.suspend();

      partition.send(25, 27).finish();
      job.start().endsAs(JobState.DONE);

      assertThat(LateDrops.lines(job.metrics()))
          .singleElement()
          .asString()
          .startsWith("The step 'Count' dropped 27 late elements");
    }
  }

  private static final class TwoCallbacks extends DoFn<Long, Void> {
    private final Shared<Queue<String>> called;

    TwoCallbacks(Queue<String> called) {
      this.called = new Shared<>(called);
    }

    @ProcessElement
    public void process(BundleFinalizer finalizer) {
      finalizer.afterBundleCommit(
          Instant.now().minus(Duration.millis(1)), () -> called.get().add("expired"));
      finalizer.afterBundleCommit(
          Instant.now().plus(Duration.standardHours(1)), () -> called.get().add("in time"));
    }
  }

  @Test
  void anExpiredBundleCallbackDoesNotRun() {
    Queue<String> called = new ConcurrentLinkedQueue<>();
    try (Job job = new Job(folder);
        EngineLog log = new EngineLog()) {
      job.pipeline().apply(Create.of(1L)).apply("Acknowledge", ParDo.of(new TwoCallbacks(called)));

      job.start().endsAs(JobState.DONE);

      assertThat(called).containsExactly("in time");
      assertThat(log.text()).contains("The step 'Acknowledge' has bundle callbacks that expired");
    }
  }
}
