package io.streamsbeam.tests.promises;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.context.local.internal.host.EngineTerms;
import io.streamsbeam.engine.internal.Engine;
import io.streamsbeam.engine.internal.JobStorage;
import io.streamsbeam.engine.internal.Outcome;
import io.streamsbeam.engine.internal.RunningJob;
import io.streamsbeam.engine.internal.SavedState;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.MetricValue;
import io.streamsbeam.translator.internal.graph.GraphTranslator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.testing.CrashingRunner;

/** A pipeline on the engine, which a test can stop and start again from its checkpoints. */
public final class Job implements AutoCloseable {
  private static final long PATIENCE_SECONDS = 120;

  private final Pipeline pipeline;
  private JobStorage storage;
  private JobGraph graph;
  private volatile RunningJob running;

  public Job(Path folder, String... options) {
    this(folder, newPipeline(options));
  }

  private Job(Path folder, Pipeline pipeline) {
    this.pipeline = pipeline;
    this.storage = new JobStorage(folder.resolve("spill"), folder.resolve("checkpoints"));
  }

  private static Pipeline newPipeline(String... options) {
    PipelineOptions parsed = PipelineOptionsFactory.fromArgs(options).create();
    parsed.setRunner(CrashingRunner.class);
    return Pipeline.create(parsed);
  }

  /** A job of the graph that this one has run, as a second submission of a bundle is. */
  Job anotherRun(Path folder) {
    Job other = new Job(folder, pipeline);
    other.graph = graph;
    return other;
  }

  /** Makes it take over another job's state. */
  Job from(SavedState origin) {
    storage = new JobStorage(storage.spill(), storage.checkpoints(), origin);
    return this;
  }

  JobGraph graph() {
    if (graph == null) {
      graph = GraphTranslator.translate(pipeline);
    }
    return graph;
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  /** Starts the job or, if it has run before, resumes it. */
  public synchronized Job start() {
    running =
        Engine.start(
            graph(), pipeline.getOptions(), EngineTerms.settings(pipeline.getOptions()), storage);
    return this;
  }

  /** Synchronized, so that a DoFn that calls this waits for {@link #start} to return. */
  public synchronized RunningJob running() {
    return running;
  }

  public record End(JobState state, JobFailure failure) {}

  public End outcome() {
    Outcome outcome = running.outcome().copy().orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join();
    return new End(EngineTerms.state(outcome), EngineTerms.failure(outcome));
  }

  JobMetrics metrics() {
    return EngineTerms.metrics(running);
  }

  void endsAs(JobState state) {
    assertThat(outcome().state()).as("%s", outcome()).isEqualTo(state);
  }

  JobFailure failure() {
    endsAs(JobState.FAILED);
    return outcome().failure();
  }

  void suspend() {
    running.suspend();
    endsAs(JobState.CANCELLED);
  }

  /** Waits for the condition, and fails at once if the job ends first. */
  void runUntil(Callable<Boolean> condition) {
    await()
        .atMost(PATIENCE_SECONDS, TimeUnit.SECONDS)
        .pollInterval(5, TimeUnit.MILLISECONDS)
        .failFast(() -> assertThat(running.outcome()).isNotDone())
        .until(condition);
  }

  /**
   * A counter or gauge of the step with this name, or of the only one inside it; -1 until the step
   * has been set up.
   */
  long metric(String step, String name) {
    List<MetricValue> values =
        metrics().metrics().stream()
            .filter(metric -> (metric.step() + "/").startsWith(step + "/"))
            .filter(metric -> metric.name().equals(name))
            .map(JobMetric::attempted)
            .toList();
    if (values.isEmpty()) {
      return -1;
    }
    assertThat(values).as("%s of %s", name, step).hasSize(1);
    return values.get(0) instanceof MetricValue.Gauge gauge
        ? gauge.value()
        : ((MetricValue.Counter) values.get(0)).value();
  }

  /** The whole checkpoints, oldest first. */
  List<Path> checkpoints() throws IOException {
    if (!Files.isDirectory(storage.checkpoints())) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(storage.checkpoints())) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("checkpoint-"))
          .sorted(Comparator.comparingLong(Job::number))
          .toList();
    }
  }

  @Override
  public void close() {
    if (running != null) {
      running.cancel();
      outcome();
    }
  }

  private static long number(Path checkpoint) {
    return Long.parseLong(checkpoint.getFileName().toString().replace("checkpoint-", ""));
  }
}
