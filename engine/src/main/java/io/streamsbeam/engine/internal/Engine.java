package io.streamsbeam.engine.internal;

import io.streamsbeam.engine.internal.metrics.MetricsRegistry;
import io.streamsbeam.engine.internal.run.BundleLimits;
import io.streamsbeam.engine.internal.run.JobControl;
import io.streamsbeam.engine.internal.run.JobRuntime;
import io.streamsbeam.engine.internal.run.Tuning;
import io.streamsbeam.engine.internal.run.Warnings;
import io.streamsbeam.engine.internal.spill.MemoryBudget;
import io.streamsbeam.engine.internal.spill.SpillSpace;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.translator.internal.graph.JobGraph;
import org.apache.beam.sdk.metrics.MetricsEnvironment;
import org.apache.beam.sdk.options.PipelineOptions;

/** Runs job graphs in this JVM. */
public final class Engine {
  private Engine() {}

  /**
   * Starts a job and returns at once. The job's threads descend from the calling one, and keep the
   * JVM alive until the job ends.
   */
  public static RunningJob start(JobGraph graph, PipelineOptions options, JobStorage storage) {
    return start(graph, options, storage, Tuning.standard());
  }

  static RunningJob start(
      JobGraph graph, PipelineOptions options, JobStorage storage, Tuning tuning) {
    MetricsEnvironment.setMetricsSupported(true);
    StreamsPipelineOptions ours = options.as(StreamsPipelineOptions.class);
    JobRuntime runtime =
        new JobRuntime(
            options,
            tuning,
            new JobControl(),
            new MetricsRegistry(),
            new Warnings(),
            new SpillSpace(storage.spill(), new MemoryBudget(tuning.memoryBudget())),
            BundleLimits.of(ours.getBundleSize(), ours.getBundleMillis(), true),
            BundleLimits.of(ours.getBundleSize(), ours.getBundleMillis(), false),
            ours.getCheckpointMillis());
    EngineJob job = new EngineJob(graph, runtime, storage.checkpoints());
    Thread thread = new Thread(job::run, "streams-beam-job");
    thread.setDaemon(false);
    thread.start();
    return job;
  }
}
