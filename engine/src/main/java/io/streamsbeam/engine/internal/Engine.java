package io.streamsbeam.engine.internal;

import io.streamsbeam.engine.internal.metrics.MetricsRegistry;
import io.streamsbeam.engine.internal.run.JobControl;
import io.streamsbeam.engine.internal.run.JobServices;
import io.streamsbeam.engine.internal.run.Warnings;
import io.streamsbeam.engine.internal.spill.MemoryBudget;
import io.streamsbeam.engine.internal.spill.SpillSpace;
import io.streamsbeam.engine.internal.watch.JobWatch;
import io.streamsbeam.engine.internal.wiring.ForeignSteps;
import io.streamsbeam.plan.internal.JobGraph;
import java.util.Optional;
import org.apache.beam.sdk.metrics.MetricsEnvironment;
import org.apache.beam.sdk.options.PipelineOptions;

/** Runs job graphs in this JVM. */
public final class Engine {
  private Engine() {}

  /**
   * Starts a job and returns at once. The job's threads descend from the calling one, and keep the
   * JVM alive until the job ends.
   *
   * @param options what user code gets to see
   */
  public static RunningJob start(
      JobGraph graph, PipelineOptions options, EngineSettings settings, JobStorage storage) {
    return start(graph, options, settings, storage, Tuning.standard());
  }

  static RunningJob start(
      JobGraph graph,
      PipelineOptions options,
      EngineSettings settings,
      JobStorage storage,
      Tuning tuning) {
    MetricsEnvironment.setMetricsSupported(true);
    Optional.ofNullable(ForeignSteps.of(graph.pipeline())).ifPresent(steps -> steps.check(options));
    JobServices services =
        new JobServices(
            options,
            settings,
            tuning,
            new JobControl(),
            new MetricsRegistry(),
            new Warnings(),
            new SpillSpace(storage.spill(), new MemoryBudget(tuning.memoryBudget())),
            new JobWatch(graph.plan(), settings.showsElements(), tuning.stuckMillis()));
    EngineJob job = new EngineJob(graph, services, storage);
    Thread thread = new Thread(job::run, "streams-beam-job");
    thread.setDaemon(false);
    thread.start();
    return job;
  }
}
