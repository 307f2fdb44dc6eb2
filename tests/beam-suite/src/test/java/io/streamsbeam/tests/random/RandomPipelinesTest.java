package io.streamsbeam.tests.random;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.promises.Job;
import io.streamsbeam.translator.context.JobState;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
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
  static final int MOST_STEPS = 5;

  private static final List<String> DIRECT =
      List.of("--runner=DirectRunner", "--enforceImmutability=false", "--targetParallelism=1");

  @TempDir private Path folder;

  static String stepName(int index) {
    return "Step" + index;
  }

  static LongStream seeds() {
    String[] range = System.getProperty("random.seeds", "1-25").split("-", 2);
    return LongStream.rangeClosed(
        Long.parseLong(range[0]), Long.parseLong(range[range.length - 1]));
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
    List<String> expected = run(pipeline -> builder.accept(pipeline, dice), DIRECT);
    Consumer<Pipeline> same = pipeline -> builder.accept(pipeline, new Dice(seed));
    List<String> options = ourOptions(new Dice(~seed));
    String account = "seed %d with %s%n%s%n".formatted(seed, options, dice.account());

    assertThat(run(same, options)).as(account).containsExactlyElementsOf(expected);
    assertThat(runWithBreaks(same, options, folder))
        .as("suspended and resumed, " + account)
        .containsExactlyElementsOf(expected);
  }

  private static List<String> ourOptions(Dice dice) {
    StringBuilder widths = new StringBuilder("--parallelWidths=" + dice.between(1, 3));
    for (int step = 0; step < MOST_STEPS; step++) {
      if (dice.oneIn(2)) {
        widths.append(',').append(stepName(step)).append('=').append(dice.between(1, 4));
      }
    }
    List<String> options =
        new ArrayList<>(List.of("--runner=TestStreamsRunner", widths.toString()));
    if (dice.oneIn(3)) {
      options.add("--bundleSize=" + dice.among(1, 2, 7));
    }
    return options;
  }

  private static List<String> run(Consumer<Pipeline> builder, List<String> options) {
    Pipeline pipeline =
        Pipeline.create(PipelineOptionsFactory.fromArgs(options.toArray(String[]::new)).create());
    builder.accept(pipeline);
    assertThat(pipeline.run().waitUntilFinish()).isEqualTo(PipelineResult.State.DONE);
    return Observations.take(pipeline);
  }

  /** A suspended job does nothing after its last checkpoint, so no observation may repeat. */
  private static List<String> runWithBreaks(
      Consumer<Pipeline> builder, List<String> options, Path folder) {
    String[] checkpointed =
        Stream.concat(options.stream(), Stream.of("--checkpointMillis=1000"))
            .toArray(String[]::new);
    try (Job job = new Job(folder, checkpointed)) {
      builder.accept(job.pipeline());
      AtomicInteger observed = new AtomicInteger();
      Observations.listen(
          job.pipeline(),
          () -> {
            // After the 1st, 2nd, 4th, 8th and so on.
            if (Integer.bitCount(observed.incrementAndGet()) == 1) {
              job.running().suspend();
            }
          });
      do {
        job.start();
      } while (job.outcome().state() == JobState.CANCELLED);
      assertThat(job.outcome().failure()).isNull();
      return Observations.take(job.pipeline());
    }
  }
}
