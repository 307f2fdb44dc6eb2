package io.streamsbeam.engine.internal;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.flame.FlameRecorder;
import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.Coordinator;
import io.streamsbeam.engine.internal.run.JobControl;
import io.streamsbeam.engine.internal.run.JobServices;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Samples;
import io.streamsbeam.plan.internal.SinkFolders;
import io.streamsbeam.plan.internal.Vitals;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run of a job graph, from building its channels to deleting its spill files. */
final class EngineJob implements RunningJob {
  private static final Logger LOG = LoggerFactory.getLogger(EngineJob.class);
  private static final long POLL_MILLIS = 100;

  private final JobGraph graph;
  private final CompletableFuture<Plan> plan = new CompletableFuture<>();
  private final JobServices job;
  private final JobControl control;
  private final JobCheckpoints checkpoints;
  private final Coordinator coordinator;
  private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();

  EngineJob(JobGraph graph, JobServices job, JobStorage storage) {
    this.graph = graph;
    this.job = job;
    this.control = job.control();
    this.checkpoints = new JobCheckpoints(storage, graph, job);
    this.coordinator = new Coordinator(job, checkpoints);
  }

  @Override
  public CompletableFuture<Outcome> outcome() {
    return outcome.copy();
  }

  @Override
  public CompletableFuture<Plan> plan() {
    return plan.copy();
  }

  @Override
  public List<StepMetric> metrics() {
    return job.metrics().snapshot();
  }

  @Override
  public Vitals vitals() {
    return job.watch().vitals();
  }

  @Override
  public CompletableFuture<Samples> sample(String step, int count, Duration wait) {
    return job.watch().taps().sample(step, count, wait);
  }

  @Override
  public CompletableFuture<String> flameGraph(String title, Duration length, Path scratch) {
    return new FlameRecorder(job.watch(), outcome, scratch).record(title, length);
  }

  @Override
  public Optional<Outcome.Failure> exitCall() {
    return job.watch().exitCall();
  }

  @Override
  public void cancel() {
    control.cancel();
  }

  @Override
  public void drain() {
    control.drain();
  }

  @Override
  public CompletableFuture<Void> opened() {
    return coordinator.opened();
  }

  @Override
  public void stop() {
    control.barriers().requestStop();
  }

  @Override
  public CompletableFuture<Void> savepoint(Path folder) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    control.barriers().requestSavepoint(folder, done);
    CompletableFuture<?> unused =
        outcome.thenRun(
            () ->
                done.completeExceptionally(
                    StreamsException.input("The job ended before the savepoint was taken.")));
    return done;
  }

  @Override
  public void suspend() {
    if (job.takesCheckpoints()) {
      control.barriers().requestSuspend(STOP_LIMIT.toMillis());
    } else {
      cancel();
    }
  }

  void run() {

    try {
      job.watch().start();
      job.spill().close();

      List<Channel> channels = openChannels();
      job.watch().follow(channels, job.metrics().snapshot());
      coordinator.run(channels, checkpoints.inherits());
    } catch (Throwable e) {
      control.fail(null, e);
    }
    try {
      coordinator.awaitEnd();
      checkpoints.closeHarnesses();

      if (control.outcome().state() == Outcome.State.DONE) {
        SinkFolders.remove(checkpoints.sinkFolders());
      }
      job.spill().close();
    } catch (IOException | InterruptedException e) {
      LOG.warn("Could not clean up after the job", e);
    } finally {
      job.watch().stop();
      outcome.complete(control.outcome());
    }
  }

  /**
   * On a thread of its own, so that a source that hangs while it is split cannot block a cancel.
   */
  private List<Channel> openChannels() throws Throwable {
    FutureTask<List<Channel>> task =
        new FutureTask<>(() -> checkpoints.openChannels(graph, plan::complete));
    Thread thread = new Thread(task, "streams-beam-start");
    thread.setDaemon(true);
    thread.start();
    for (thread.join(POLL_MILLIS); thread.isAlive(); thread.join(POLL_MILLIS)) {
      if (job.ticker().isStopped()) {
        thread.interrupt();
        job.ticker().checkRunning();
      }
    }
    try {
      return task.get();
    } catch (ExecutionException e) {
      throw requireNonNull(e.getCause());
    }
  }
}
