package io.streamsbeam.tests.promises;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a checkpoint holds, and what waits for one. */
final class ResumeTest {
  /** With this, a job's only checkpoints are those that it takes when it is suspended. */
  private static final String RARELY = "--checkpointMillis=3600000";

  @TempDir private Path folder;

  @ParameterizedTest
  @EnumSource
  void everyKindOfStateSurvives(Reading reading) {
    Partition partition = new Partition().send(1, 4);
    try (Job job = new Job(folder, RARELY, "--parallelWidths=2")) {
      Queue<String> reports =
          Shared.contents(
              reading
                  .of(job, partition)
                  .apply(Window.into(FixedWindows.of(Duration.millis(10))))
                  .apply(Steps.keyModulo(1))
                  .apply("State", ParDo.of(new EveryKindOfState())));
      job.start().runUntil(() -> job.metric("State", JobMetrics.PROCESSED) == 3);
      job.suspend();
      partition.send(4, 6).advanceTo(100);
      job.start().runUntil(() -> reports.size() == 7);

      assertThat(reports)
          .containsExactly(
              "value 5",
              "bag [1, 2, 3, 4, 5]",
              "sum 15",
              "set [0, 1]",
              "map [-5, -4, -3, -2, -1]",
              "multimap [1, 2, 3]",
              "list [5, 4, 3, 2, 1]");
      assertThat(partition.reads).hasValue(5);
      assertThat(job.metric("State", JobMetrics.PROCESSED)).isEqualTo(5);
    }
  }

  @Test
  void timersOfBothKindsSurviveAndFireOnce() {
    Partition partition = new Partition().send(0, 2);
    try (Job job = new Job(folder, RARELY, "--parallelWidths=2")) {
      Queue<String> rung =
          Shared.contents(
              Reading.SOURCE
                  .of(job, partition)
                  .apply(Steps.keyModulo(2))
                  .apply("Alarms", ParDo.of(new Alarms(Duration.standardSeconds(1)))));
      job.start().runUntil(() -> job.metric("Alarms", JobMetrics.PROCESSED) == 2);
      job.suspend();
      job.start().runUntil(() -> rung.size() == 2);
      job.suspend();
      partition.finish();
      job.start().endsAs(JobState.DONE);

      assertThat(rung).containsExactlyInAnyOrder("clock 0", "clock 1", "event 0", "event 1");
    }
  }

  @Test
  void aFileIsReadOnFromWhereTheJobStopped() throws IOException {
    Path file = folder.resolve("lines.txt");
    Files.write(file, IntStream.range(0, 50_000).mapToObj(Integer::toString).toList());
    try (Job job = new Job(folder, RARELY, "--parallelWidths=2")) {
      Shared<Job> shared = new Shared<>(job);
      Queue<String> lines =
          Shared.contents(
              job.pipeline()
                  .apply(TextIO.read().from(file.toString()))
                  .apply(ParDo.of(new SuspendAt("1000", shared))));
      job.start().endsAs(JobState.CANCELLED);
      assertThat(lines.size()).isLessThan(50_000);
      job.start().endsAs(JobState.DONE);

      assertThat(lines).hasSize(50_000).doesNotHaveDuplicates();
    }
  }

  @ParameterizedTest
  @EnumSource
  void messagesAreAcknowledgedOnlyOnceACheckpointHoldsThem(Reading reading) {
    Partition partition = new Partition().send(0, 10);
    try (Job job = new Job(folder, RARELY, "--bundleMillis=10")) {
      Queue<Long> seen = Shared.contents(reading.of(job, partition));
      job.start().runUntil(() -> seen.size() == 10);
      await().during(300, TimeUnit.MILLISECONDS).until(() -> partition.acknowledged == 0);
      job.suspend();

      assertThat(partition.acknowledged).isEqualTo(10);
    }
  }

  @Test
  void aDamagedCheckpointGivesWayToTheOneBeforeWithAWarning() throws IOException {
    Partition partition = new Partition().send(0, 3);
    try (Job job = new Job(folder, RARELY);
        EngineLog log = new EngineLog()) {
      Queue<Long> counts = Shared.contents(Steps.countByTens(Reading.SOURCE.of(job, partition)));
      job.start().runUntil(() -> partition.reads.get() == 3);
      job.suspend();
      partition.send(3, 8);
      job.start().runUntil(() -> partition.reads.get() == 8);
      job.suspend();
      Path latest = job.checkpoints().get(1);
      byte[] bytes = Files.readAllBytes(latest);
      bytes[bytes.length / 2] ^= 1;
      Files.write(latest, bytes);
      partition.finish();
      job.start().endsAs(JobState.DONE);

      assertThat(counts).containsExactly(8L);
      assertThat(partition.reads).hasValue(8 + 5);
      assertThat(log.text()).containsPattern("WARNING .*" + latest.getFileName() + " is damaged");
    }
  }

  @Test
  void aStepThatRequiresStableInputSeesTheSameValueAgainAfterAFailure() {
    Shared<Queue<String>> seen = new Shared<>(new ConcurrentLinkedQueue<>());
    try (Job job = new Job(folder, "--checkpointMillis=20")) {
      Reading.SOURCE
          .of(job, new Partition().send(0, 1).finish())
          .apply(MapElements.into(TypeDescriptors.strings()).via(n -> UUID.randomUUID().toString()))
          .apply(ParDo.of(new FailOnce(seen)));
      job.start().endsAs(JobState.FAILED);
      job.start().endsAs(JobState.DONE);

      assertThat(seen.get()).containsExactly(seen.get().peek(), seen.get().peek());
    }
  }

  /** Slows down from that line on, so that the job stops well before the end of the file. */
  private static final class SuspendAt extends DoFn<String, String> {
    private final String line;
    private final Shared<Job> job;
    private boolean asked;

    SuspendAt(String line, Shared<Job> job) {
      this.line = line;
      this.job = job;
    }

    @ProcessElement
    public void process(@Element String each, OutputReceiver<String> out)
        throws InterruptedException {
      if (each.equals(line)) {
        job.get().running().suspend();
        asked = true;
      }
      if (asked) {
        Thread.sleep(1);
      }
      out.output(each);
    }
  }

  private static final class FailOnce extends DoFn<String, Void> {
    private final Shared<Queue<String>> seen;

    FailOnce(Shared<Queue<String>> seen) {
      this.seen = seen;
    }

    @RequiresStableInput
    @ProcessElement
    public void process(@Element String value) {
      seen.get().add(value);
      if (seen.get().size() == 1) {
        throw new IllegalStateException("The first attempt fails");
      }
    }
  }
}
