package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.security.Key;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.transforms.Combine;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.AfterPane;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Repeatedly;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a failure says that the step was working on. */
class FailingElementTest {
  private static final String WINDOW =
      "\nWindow: [1970-01-01T00:00:00.000Z..1970-01-01T00:00:01.000Z)";

  @TempDir Path folder;

  private static PCollection<KV<String, Integer>> pairs(String... options) {
    return Jobs.pipeline(options)
        .apply(
            Create.timestamped(
                TimestampedValue.of(KV.of("good", 1), Instant.ofEpochMilli(1)),
                TimestampedValue.of(KV.of("bad", 0), Instant.ofEpochMilli(2))))
        .apply(Window.into(FixedWindows.of(Duration.millis(1000))));
  }

  private Outcome.Failure failureOf(PCollection<?> last) {
    return Jobs.outcome(new Jobs(folder).start(last.getPipeline(), Jobs.FAST)).failure();
  }

  private static PCollection<Integer> divide(PCollection<KV<String, Integer>> pairs) {
    return pairs.apply(
        "Divide", MapElements.into(TypeDescriptors.integers()).via(pair -> 1 / pair.getValue()));
  }

  @Test
  void itIsTheInputOfTheStepThatThrewAndNotOfTheOneBefore() {
    Outcome.Failure failure =
        failureOf(
            divide(
                pairs()
                    .apply(
                        MapElements.into(
                                TypeDescriptors.kvs(
                                    TypeDescriptors.strings(), TypeDescriptors.integers()))
                            .via(pair -> KV.of(pair.getKey() + "\n", pair.getValue())))));

    assertThat(failure.step()).startsWith("Divide");
    assertThat(failure.message())
        .isEqualTo(
            "java.lang.ArithmeticException: / by zero\nElement: KV{bad\\n, 0}\nKey: bad\\n"
                + WINDOW
                + "\nTimestamp: 1970-01-01T00:00:00.002Z");
  }

  @Test
  void theSwitchShowsNone() {
    assertThat(failureOf(divide(pairs("--showElements=false"))).message())
        .isEqualTo("java.lang.ArithmeticException: / by zero");
  }

  @Test
  void theEndOfABundleBlamesNoElement() {
    assertThat(failureOf(pairs("--bundleSize=1").apply(ParDo.of(new FailsAtTheEnd()))).message())
        .isEqualTo("java.lang.IllegalStateException: full");
  }

  @Test
  void aTimerShowsItsKeyAndWindow() {
    assertThat(failureOf(pairs().apply(ParDo.of(new FailsOnTimer()))).message())
        .endsWith("late\nKey: bad" + WINDOW);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCombinerShowsItsKeyAndWindow(boolean triggered) {
    PCollection<KV<String, Integer>> pairs = pairs();
    if (triggered) {
      pairs =
          pairs.apply(
              "Early",
              Window.<KV<String, Integer>>configure()
                  .triggering(Repeatedly.forever(AfterPane.elementCountAtLeast(1)))
                  .withAllowedLateness(Duration.ZERO)
                  .discardingFiredPanes());
    }

    assertThat(failureOf(pairs.apply(Combine.perKey(new Inverse()))).message())
        .endsWith("zero\nKey: bad" + WINDOW);
  }

  static final class FailsAtTheEnd extends DoFn<KV<String, Integer>, Void> {
    @ProcessElement
    public void process() {}

    @FinishBundle
    public void finish() {
      throw new IllegalStateException("full");
    }
  }

  static final class FailsOnTimer extends DoFn<KV<String, Integer>, Void> {
    @SuppressWarnings("unused")
    @TimerId("t")
    private final TimerSpec spec = TimerSpecs.timer(TimeDomain.EVENT_TIME);

    @ProcessElement
    public void process(@TimerId("t") Timer timer) {
      timer.set(Instant.ofEpochMilli(500));
    }

    @OnTimer("t")
    public void fire(@Key String key) {
      if (key.equals("bad")) {
        throw new IllegalStateException("late");
      }
    }
  }

  static final class Inverse extends Combine.CombineFn<Integer, Integer, Integer> {
    @Override
    public Integer createAccumulator() {
      return 0;
    }

    @Override
    public Integer addInput(Integer sum, Integer input) {
      return sum + input;
    }

    @Override
    public Integer mergeAccumulators(Iterable<Integer> sums) {
      return Jobs.sorted(sums).stream().reduce(0, Integer::sum);
    }

    @Override
    public Integer extractOutput(Integer sum) {
      return 1 / sum;
    }
  }
}
