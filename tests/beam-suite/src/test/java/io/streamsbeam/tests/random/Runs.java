package io.streamsbeam.tests.random;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.promises.Job;
import io.streamsbeam.translator.context.JobState;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.options.PipelineOptionsFactory;

/** The ways to run a seed's pipeline. Each returns what was observed, sorted. */
public final class Runs {
  public static final int MOST_STEPS = 5;

  static final List<String> DIRECT =
      List.of("--runner=DirectRunner", "--enforceImmutability=false", "--targetParallelism=1");

  private Runs() {}

  /** A step of this name may get a width of its own. */
  public static String stepName(int index) {
    return "Step" + index;
  }

  /** The seeds of {@code -Drandom.seeds=FIRST-LAST}, or else the first so many. */
  public static LongStream seeds(int usual) {
    String[] range = System.getProperty("random.seeds", "1-" + usual).split("-", 2);
    return LongStream.rangeClosed(
        Long.parseLong(range[0]), Long.parseLong(range[range.length - 1]));
  }

  /**
   * Runs a pipeline once, for half of the seeds with breaks. The builder returns the lines that its
   * model expects. {@code -Drandom.direct} runs DirectRunner instead, which tells a fault of the
   * engine from one of Beam or the model.
   */
  public static void compareWithModel(
      long seed, Path folder, BiFunction<Pipeline, Dice, List<String>> builder) {
    Dice dice = new Dice(seed);
    Dice ours = new Dice(~seed);
    boolean direct = Boolean.getBoolean("random.direct");
    boolean breaks = !direct && ours.oneIn(2);
    List<String> options = direct ? DIRECT : ourOptions(ours);
    Supplier<String> account =
        () ->
            "seed %d with %s%s%n%s%n"
                .formatted(seed, options, breaks ? ", suspended and resumed" : "", dice.account());
    List<String> expected = new ArrayList<>();
    Consumer<Pipeline> build = pipeline -> expected.addAll(builder.apply(pipeline, dice));

    List<String> observed;
    try {
      observed = breaks ? runWithBreaks(build, options, folder) : run(build, options);
    } catch (RuntimeException | AssertionError e) {
      throw new AssertionError(account.get(), e);
    }
    assertThat(observed).as(account).containsExactlyInAnyOrderElementsOf(expected);
  }

  static List<String> ourOptions(Dice dice) {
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

  static List<String> run(Consumer<Pipeline> builder, List<String> options) {
    Pipeline pipeline =
        Pipeline.create(PipelineOptionsFactory.fromArgs(options.toArray(String[]::new)).create());
    builder.accept(pipeline);
    assertThat(pipeline.run().waitUntilFinish()).isEqualTo(PipelineResult.State.DONE);
    return Observations.take(pipeline);
  }

  /** A suspended job does nothing after its last checkpoint, so no observation may repeat. */
  static List<String> runWithBreaks(Consumer<Pipeline> builder, List<String> options, Path folder) {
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
