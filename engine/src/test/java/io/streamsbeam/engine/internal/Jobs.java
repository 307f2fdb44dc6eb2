package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.translator.internal.graph.GraphTranslator;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.StreamSupport;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.testing.CrashingRunner;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.values.PCollection;

/** Runs pipelines on the engine, and gathers what they put out. */
final class Jobs {
  static final Tuning FAST = Tuning.standard();
  static final Tuning GENERAL = new Tuning(FAST.memoryBudget(), false);

  /**
   * So little memory that a few dozen elements spill, and so little time that each firing yields.
   */
  static final Tuning CRAMPED = new Tuning(8 << 10, true, 0, FAST.checkpointLimitMillis());

  private static final Map<String, Queue<String>> OUTPUTS = new ConcurrentHashMap<>();

  private final Path folder;
  private final String id = UUID.randomUUID().toString();

  Jobs(Path folder) {
    this.folder = folder;
    OUTPUTS.put(id, new ConcurrentLinkedQueue<>());
  }

  static Pipeline pipeline(String... arguments) {
    PipelineOptions options =
        PipelineOptionsFactory.fromArgs(arguments).as(StreamsPipelineOptions.class);
    options.setRunner(CrashingRunner.class);
    return Pipeline.create(options);
  }

  /** Notes a line for each element, with its window, timestamp and pane. */
  <T> void describe(PCollection<T> elements, SerializableFunction<T, String> text) {
    elements.apply("Describe", ParDo.of(new Describe<>(id, text, true)));
  }

  /** Notes a line for each element. */
  <T> void gather(PCollection<T> elements, SerializableFunction<T, String> text) {
    elements.apply("Gather", ParDo.of(new Describe<>(id, text, false)));
  }

  RunningJob start(Pipeline pipeline, Tuning tuning) {
    StreamsPipelineOptions options = pipeline.getOptions().as(StreamsPipelineOptions.class);
    JobStorage storage = new JobStorage(folder.resolve("spill"), folder.resolve("checkpoints"));
    return Engine.start(
        GraphTranslator.translate(pipeline),
        options,
        new EngineSettings(
            options.getBundleSize(),
            options.getBundleMillis(),
            options.getCheckpointMillis(),
            false,
            false,
            options.getShowElements()),
        storage,
        tuning);
  }

  /** Runs the job to its end, and returns its lines, sorted. */
  List<String> run(Pipeline pipeline, Tuning tuning) {
    awaitDone(start(pipeline, tuning));
    return takeLines();
  }

  List<String> takeLines() {
    List<String> lines = OUTPUTS.get(id).stream().sorted().toList();
    OUTPUTS.get(id).clear();
    return lines;
  }

  static Outcome outcome(RunningJob job) {
    try {
      return job.outcome().orTimeout(2, TimeUnit.MINUTES).join();
    } finally {
      job.cancel();
    }
  }

  static void awaitDone(RunningJob job) {
    Outcome outcome = outcome(job);
    if (outcome.failure() != null) {
      throw new AssertionError(outcome.failure().step() + " failed", outcome.failure().cause());
    }
    assertThat(outcome.state()).isEqualTo(Outcome.State.DONE);
  }

  static long counter(RunningJob job, String step, String name) {
    return job.metrics().stream()
        .filter(metric -> metric.step().startsWith(step) && metric.name().equals(name))
        .mapToLong(metric -> (Long) metric.attempted())
        .sum();
  }

  static <T extends Comparable<T>> List<T> sorted(Iterable<T> values) {
    return StreamSupport.stream(values.spliterator(), false).sorted().toList();
  }

  static final class Describe<T> extends DoFn<T, Void> {
    private final String id;
    private final SerializableFunction<T, String> text;
    private final boolean inFull;

    Describe(String id, SerializableFunction<T, String> text, boolean inFull) {
      this.id = id;
      this.text = text;
      this.inFull = inFull;
    }

    @ProcessElement
    public void process(ProcessContext context, BoundedWindow window) {
      String line = text.apply(context.element());
      OUTPUTS
          .get(id)
          .add(
              inFull
                  ? "%s in %s at %s, %s"
                          .formatted(
                              line, window.maxTimestamp(), context.timestamp(), context.pane())
                      + (window instanceof IntervalWindow span ? " from " + span.start() : "")
                  : line);
    }
  }
}
