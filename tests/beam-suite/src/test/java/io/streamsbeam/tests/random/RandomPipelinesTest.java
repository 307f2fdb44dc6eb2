package io.streamsbeam.tests.random;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.apache.beam.sdk.Pipeline;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Seeded pipelines give DirectRunner's results, at random widths and bundle sizes, and also when
 * they are suspended and resumed. {@code -Drandom.seeds=FIRST-LAST} tries other seeds.
 */
@Timeout(value = 3, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
final class RandomPipelinesTest {
  @TempDir private Path folder;

  static LongStream seeds() {
    return Runs.seeds(25);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void chainsOfStepsGiveDirectRunnersResults(long seed) {
    compare(seed, Chains::build);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void lateDataGivesDirectRunnersPanes(long seed) {
    compare(seed, LatePanes::build);
  }

  private void compare(long seed, BiConsumer<Pipeline, Dice> builder) {
    Dice dice = new Dice(seed);
    List<String> expected = Runs.run(pipeline -> builder.accept(pipeline, dice), Runs.DIRECT);
    Consumer<Pipeline> same = pipeline -> builder.accept(pipeline, new Dice(seed));
    List<String> options = Runs.ourOptions(new Dice(~seed));
    String account = "seed %d with %s%n%s%n".formatted(seed, options, dice.account());

    assertThat(Runs.run(same, options)).as(account).containsExactlyElementsOf(expected);
    assertThat(Runs.runWithBreaks(same, options, folder))
        .as("suspended and resumed, " + account)
        .containsExactlyElementsOf(expected);
  }
}
