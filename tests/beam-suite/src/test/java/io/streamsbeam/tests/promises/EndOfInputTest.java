package io.streamsbeam.tests.promises;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CountDownLatch;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.AsyncWrapper;
import org.apache.beam.sdk.transforms.Combine;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Max;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Timers that are still set, or set themselves again, when the input has ended. */
@SuppressWarnings("unused") // Beam reads declarations by reflection.
final class EndOfInputTest {
  @TempDir private Path folder;

  /** Returns only once the test lets it. */
  private static final class Call extends DoFn<Long, Long> {
    private final Shared<CountDownLatch> answers;

    Call(CountDownLatch answers) {
      this.answers = new Shared<>(answers);
    }

    @ProcessElement
    public void process(@Element Long n, OutputReceiver<Long> out) throws InterruptedException {
      answers.get().await();
      out.output(n);
    }
  }

  private static Queue<Long> countAnswers(PCollection<Long> numbers, CountDownLatch answers) {
    KvCoder<Long, Long> pairs = KvCoder.of(VarLongCoder.of(), VarLongCoder.of());
    return Shared.contents(
        numbers
            .apply(Steps.keyModulo(3))
            .apply(
                "Async",
                ParDo.of(
                    new AsyncWrapper<>(
                        new Call(answers),
                        5,
                        Duration.millis(50),
                        100,
                        null,
                        null,
                        null,
                        true,
                        pairs)))
            .setCoder(VarLongCoder.of())
            .apply(Window.into(FixedWindows.of(Duration.standardDays(1))))
            .apply(Combine.globally(Count.<Long>combineFn()).withoutDefaults()));
  }

  private static boolean inputEnded(Job job, String step) {
    return job.metric(step, JobMetrics.INPUT_WATERMARK)
        == BoundedWindow.TIMESTAMP_MAX_VALUE.getMillis();
  }

  @ParameterizedTest
  @ValueSource(strings = {"bounded", "finished", "drained", "resumed"})
  void asynchronousCallsAreWaitedFor(String how) {
    CountDownLatch answers = new CountDownLatch(1);
    Partition partition = new Partition().send(0, 10);
    try (Job job = new Job(folder, "--checkpointMillis=3600000")) {
      boolean stream = how.equals("finished") || how.equals("drained");
      Queue<Long> counts =
          countAnswers(
              stream
                  ? Reading.SOURCE.of(job, partition)
                  : job.pipeline().apply(GenerateSequence.from(0).to(10)),
              answers);
      job.start().runUntil(() -> job.metric("Async", JobMetrics.PROCESSED) == 10);
      if (how.equals("drained")) {
        job.running().drain();
      } else {
        partition.finish();
      }
      job.runUntil(() -> inputEnded(job, "Async"));
      if (how.equals("resumed")) {
        job.suspend();
        job.start();
      }

      answers.countDown();

      job.endsAs(JobState.DONE);
      assertThat(counts).containsExactly(10L);
    }
  }

  /** Puts out the number of each firing. */
  private static final class Repeat extends DoFn<KV<Long, Long>, Integer> {
    private final int times;
    private final Duration gap;

    @StateId("fired")
    private final StateSpec<ValueState<Integer>> firedSpec = StateSpecs.value();

    @TimerId("again")
    private final TimerSpec againSpec;

    Repeat(TimeDomain domain, int times, Duration gap) {
      this.againSpec = TimerSpecs.timer(domain);
      this.times = times;
      this.gap = gap;
    }

    @ProcessElement
    public void process(@TimerId("again") Timer again) {
      again.offset(gap).setRelative();
    }

    @OnTimer("again")
    public void onTimer(
        OnTimerContext context,
        @StateId("fired") ValueState<Integer> fired,
        @TimerId("again") Timer again) {
      int number = Objects.requireNonNullElse(fired.read(), 0) + 1;
      fired.write(number);
      context.output(number);
      if (number < times) {
        again.set(context.fireTimestamp().plus(gap));
      }
    }
  }

  private static Queue<Integer> lastFiring(Job job, Repeat repeat) {
    return Shared.contents(
        job.pipeline()
            .apply(Create.of(1L))
            .apply(Steps.keyModulo(1))
            .apply("Repeat", ParDo.of(repeat))
            .apply(Max.integersGlobally()));
  }

  @ParameterizedTest
  @CsvSource({"PROCESSING_TIME, 5, 3600000", "PROCESSING_TIME, 3000, 0", "EVENT_TIME, 5000, 1000"})
  void aTimerThatStopsByItselfFiresEveryTime(TimeDomain domain, int times, long gap) {
    try (Job job = new Job(folder);
        EngineLog log = new EngineLog()) {
      Queue<Integer> last = lastFiring(job, new Repeat(domain, times, Duration.millis(gap)));

      job.start().endsAs(JobState.DONE);

      assertThat(last).containsExactly(times);
      assertThat(log.text()).doesNotContain("WARNING");
    }
  }

  @ParameterizedTest
  @CsvSource({"PROCESSING_TIME, 0", "EVENT_TIME, 1000"})
  void aTimerThatLoopsForEverIsStoppedWithAWarning(TimeDomain domain, long gap) {
    try (Job job = new Job(folder);
        EngineLog log = new EngineLog()) {
      Queue<Integer> last =
          lastFiring(job, new Repeat(domain, Integer.MAX_VALUE, Duration.millis(gap)));

      job.start().endsAs(JobState.DONE);

      assertThat(last).hasSize(1);
      assertThat(log.text())
          .containsOnlyOnce("keeps setting itself")
          .contains("WARNING The step 'Repeat'");
    }
  }

  @Test
  void elementsThatExpireWithTheirWindowAreWarnedOf() {
    CountDownLatch answers = new CountDownLatch(1);
    Partition partition = new Partition().send(0, 3).advanceTo(100);
    try (Job job = new Job(folder);
        EngineLog log = new EngineLog()) {
      countAnswers(
          Reading.SOURCE
              .of(job, partition)
              .apply("Tens", Window.into(FixedWindows.of(Duration.millis(10)))),
          answers);

      job.start().runUntil(() -> log.text().contains("The step 'Async' had elements in its state"));
      answers.countDown();
    }
  }
}
