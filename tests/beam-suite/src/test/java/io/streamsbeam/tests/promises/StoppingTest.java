package io.streamsbeam.tests.promises;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.context.JobState;
import java.nio.file.Path;
import java.util.Queue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

final class StoppingTest {
  @TempDir private Path folder;

  @ParameterizedTest
  @EnumSource
  void drainingFiresEveryWindowAndTimerAndAcknowledgesWhatWasRead(Reading reading) {
    Partition partition = new Partition().send(0, 13);
    try (Job job = new Job(folder, "--parallelWidths=2", "--checkpointMillis=3600000")) {
      PCollection<Long> numbers = reading.of(job, partition);
      Queue<Long> counts = Shared.contents(Steps.countByTens(numbers));
      Queue<String> rung =
          Shared.contents(
              numbers
                  .apply("One", Steps.keyModulo(1))
                  .apply(ParDo.of(new Alarms(Duration.standardDays(1)))));
      job.start().runUntil(() -> partition.reads.get() == 13);
      job.running().drain();
      job.endsAs(JobState.DONE);

      assertThat(counts).containsExactlyInAnyOrder(10L, 3L);
      assertThat(rung).containsExactlyInAnyOrder("event 0", "clock 0");
      assertThat(partition.acknowledged).isEqualTo(13);
    }
  }

  /** Fails once, on an element that a checkpoint holds. */
  private static final class FailOnce extends DoFn<Long, Long> {
    private final Shared<AtomicBoolean> failed = new Shared<>(new AtomicBoolean());

    @RequiresStableInput
    @ProcessElement
    public void process(@Element Long n, OutputReceiver<Long> out) {
      if (!failed.get().getAndSet(true)) {
        throw new IllegalStateException("The sink is away");
      }
      out.output(n);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aResumedJobFinishesItsDrainAndReadsNoMore(Reading reading) {
    Partition partition = new Partition().send(0, 5);
    try (Job job = new Job(folder, "--checkpointMillis=3600000")) {
      Queue<Long> counts =
          Shared.contents(
              Steps.countByTens(reading.of(job, partition)).apply(ParDo.of(new FailOnce())));
      job.start().runUntil(() -> partition.reads.get() == 5);
      job.running().drain();
      job.endsAs(JobState.FAILED);

      partition.send(5, 30);
      job.start().endsAs(JobState.DONE);

      assertThat(counts).containsExactly(5L);
      assertThat(partition.reads).hasValue(5);
      assertThat(partition.acknowledged).isLessThanOrEqualTo(5);
    }
  }

  @Test
  void cancellingFiresNothing() {
    Partition partition = new Partition().send(0, 5);
    try (Job job = new Job(folder, "--parallelWidths=2")) {
      Queue<Long> counts = Shared.contents(Steps.countByTens(Reading.SOURCE.of(job, partition)));
      job.start().runUntil(() -> partition.acknowledged == 5);
      job.running().cancel();
      job.endsAs(JobState.CANCELLED);

      assertThat(counts).isEmpty();
    }
  }

  @Test
  void aDoFnThatNeverReturnsCannotBlockCancelAndTheLogNamesIt() {
    Semaphore never = new Semaphore(0);
    try (Job job = new Job(folder);
        EngineLog log = new EngineLog()) {
      job.pipeline()
          .apply(Create.of(1L))
          .apply("Stubborn", ParDo.of(new Hang(new Shared<>(never))));
      job.start().runUntil(never::hasQueuedThreads);
      job.running().cancel();
      job.endsAs(JobState.CANCELLED);

      assertThat(log.text()).contains("Stubborn");
    } finally {
      never.release();
    }
  }

  private static final class Hang extends DoFn<Long, Void> {
    private final Shared<Semaphore> permit;

    Hang(Shared<Semaphore> permit) {
      this.permit = permit;
    }

    @ProcessElement
    public void process() {
      permit.get().acquireUninterruptibly();
    }
  }
}
