package io.streamsbeam.tests.random.keys;

import static java.util.stream.Collectors.groupingBy;

import io.streamsbeam.tests.random.Dice;
import io.streamsbeam.tests.random.Observations;
import io.streamsbeam.tests.random.Runs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys of a drawn type meet where a plain model says, which groups their encoded bytes. */
@Timeout(value = 3, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
final class RandomKeysTest {
  static LongStream seeds() {
    return Runs.seeds(30);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void twoKeysAreOneExactlyWhenTheyEncodeAlike(long seed, @TempDir Path folder) {
    Runs.compareWithModel(
        seed,
        folder,
        (pipeline, dice) ->
            build(pipeline, Keyed.of(dice.noted("keys", KeyTypes.any(dice, 2)), dice), dice));
  }

  private static <K> List<String> build(Pipeline pipeline, Keyed<K> input, Dice dice) {
    boolean bounded = dice.noted("bounded", !dice.oneIn(3));
    PCollection<KV<K, Long>> pairs = input.read(pipeline, bounded);
    List<String> expected = new ArrayList<>();
    for (int step = 0; step < Runs.MOST_STEPS; step++) {
      String name = Runs.stepName(step);
      Use use = dice.noted(name, dice.among(Use.values()));
      Windowing windowing =
          dice.noted(
              "windows",
              dice.among(
                  use.windowings().stream()
                      .filter(w -> bounded || w != Windowing.GLOBAL)
                      .toList()));
      Observations.recordLines(
          pairs.apply(
              name,
              PTransform.compose(
                  (PCollection<KV<K, Long>> same) ->
                      use.apply(same.apply(Window.into(windowing.function(input))), input.coder())
                          .apply(ParDo.of(new Describe<>(name, input.type()))))));
      expected.addAll(model(name, input, use, windowing));
    }
    return expected;
  }

  private static List<String> model(String step, Keyed<?> input, Use use, Windowing windowing) {
    Map<BoundedWindow, Map<String, List<Long>>> groups = new HashMap<>();
    for (var key : input.numbers().stream().collect(groupingBy(input::encodedKey)).entrySet()) {
      for (var window : windowing.deal(input, key.getValue()).entrySet()) {
        groups
            .computeIfAbsent(window.getKey(), unused -> new HashMap<>())
            .put(key.getKey(), window.getValue().stream().map(Keyed::value).toList());
      }
    }
    List<String> lines = new ArrayList<>();
    for (var window : groups.entrySet()) {
      for (var key : window.getValue().entrySet()) {
        for (long result : use.expected(key.getValue(), window.getValue().size())) {
          lines.add(line(step, window.getKey(), key.getKey(), result));
        }
      }
    }
    return lines;
  }

  private static String line(String step, BoundedWindow window, String key, long result) {
    return "%s %s, key %s: %x"
        .formatted(step, window instanceof GlobalWindow ? "global" : window, key, result);
  }

  private static final class Describe<K> extends DoFn<KV<K, Long>, String> {
    private final String step;
    private final KeyType<K> type;

    Describe(String step, KeyType<K> type) {
      this.step = step;
      this.type = type;
    }

    @ProcessElement
    public void process(ProcessContext context, BoundedWindow window) {
      KV<K, Long> pair = context.element();
      context.output(line(step, window, type.encoded(pair.getKey()), pair.getValue()));
    }
  }
}
