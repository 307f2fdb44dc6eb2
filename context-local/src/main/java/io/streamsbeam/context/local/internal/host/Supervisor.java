package io.streamsbeam.context.local.internal.host;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.streamsbeam.base.internal.Notices;
import io.streamsbeam.engine.internal.Outcome;
import io.streamsbeam.engine.internal.RunningJob;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.PlanJson;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.Attempt;
import io.streamsbeam.store.internal.Attempt.Ending;
import io.streamsbeam.store.internal.Failures;
import io.streamsbeam.store.internal.JobClaim;
import io.streamsbeam.store.internal.JobFiles;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.LogWriter;
import io.streamsbeam.store.internal.Restarts;
import io.streamsbeam.store.internal.StoredHealth;
import io.streamsbeam.store.internal.StoredJson;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.internal.LateDrops;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stands between a running job and its folder: requests go in, metrics and the outcome out. */
final class Supervisor {
  private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);
  private static final long POLL_MILLIS = 200;
  private static final long ONE_CORE_MILLIS = 10_000;

  private final JobClaim claim;
  private final JobFiles files;
  private final HostedProgram program;
  private final LogWriter log;
  private final Reserve reserve;
  private final Savepointer savepoints;
  private final Inspector inspector;

  /** Guarded by this, as is every change of {@link #job} and {@link #outcome}. */
  private final Set<Request> asked = EnumSet.noneOf(Request.class);

  /** The latest run of the engine, and its end. A restart replaces both. */
  private volatile RunningJob job;

  private volatile CompletableFuture<Outcome> outcome;
  private volatile Attempt attempt;
  private volatile boolean abandoned;
  private Restarts restarts = Restarts.NONE;
  private @Nullable Plan storedPlan;

  Supervisor(JobClaim claim, HostedProgram program, RunningJob job, Attempt running) {
    this.claim = claim;
    this.files = claim.job().files();
    this.program = program;
    this.log = program.output().log();
    this.reserve = new Reserve(files.reserve());
    this.savepoints = new Savepointer(claim.job(), log);
    this.inspector = new Inspector(claim.job());
    this.job = job;
    this.outcome = job.outcome().copy();
    this.attempt = running;
  }

  Attempt attempt() {
    return attempt;
  }

  JobMetrics metrics() {
    return EngineTerms.metrics(job);
  }

  /** Passes a request on to the job, once. */
  synchronized void request(Request request) {
    if (attempt.state().isTerminal() || !asked.add(request)) {
      return;
    }
    log.note("Asked to " + request.name().toLowerCase(Locale.ROOT) + ".");
    if (!outcome.isDone()) {
      switch (request) {
        case CANCEL -> job.cancel();
        case DRAIN -> job.drain();
        case SUSPEND -> job.suspend();
        case STOP -> job.stop();
      }
    }
  }

  /** Ends the job as failed without waiting for it, since a step is in {@code System.exit}. */
  synchronized void abandon() {
    abandoned = true;
    String why = "The job's code called System.exit. To end a job, throw instead.";
    outcome.complete(
        new Outcome(
            Outcome.State.FAILED, job.exitCall().orElse(new Outcome.Failure(null, why, "", null))));
    job.cancel();
  }

  /** Returns once the job has ended and its folder says so. */
  void supervise(MetricsPublisher publisher) {
    try (publisher) {
      Outcome end = watch(publisher);
      while (deservesRestart(end)) {
        end = restartAfter(end) ? watch(publisher) : new Outcome(Outcome.State.CANCELLED, null);
      }
      LateDrops.lines(metrics()).forEach(LOG::warn);
      if (end.state() != Outcome.State.FAILED && job.vitals().oneCoreMillis() >= ONE_CORE_MILLIS) {
        Notices.print(
            "hint: The job kept one core busy while others idled. It may go faster with --parallelWidths=auto.");
      }
      if (end.state() == Outcome.State.STOPPED) {
        keepBundle();
      }
      finish(EngineTerms.state(end), ending(end), EngineTerms.failure(end));
    } catch (RuntimeException | Error e) {
      job.cancel();
      reserve.release();
      finish(JobState.FAILED, null, Failures.of(e));
    } finally {
      program.release();
    }
  }

  /** Stays with one run of the engine. */
  private Outcome watch(MetricsPublisher publisher) {
    begin();
    if (program.recordsFlameGraph()) {
      inspector.recordWholeRun(job);
    }
    Outcome end = null;
    while (end == null) {
      try {
        end = poll();
        if (end == null) {
          savepoints.serve(job);
          inspector.serve(job);
          storeRunningPlan();
          publisher.publishWhenDue(job);
        }
      } catch (OutOfMemoryError e) {
        // The job's own threads meet it too and end the job.
      }
    }
    reserve.release();
    savepoints.runEnded();
    storeRunningPlan();
    publisher.store(metrics(), job.vitals());
    inspector.runEnded(job);
    return end.state() == Outcome.State.CANCELLED && wasOnlyToldToStop()
        ? new Outcome(
            Outcome.State.FAILED,
            new Outcome.Failure(
                null, "It ended without its last checkpoint. Its log says why.", "", null))
        : end;
  }

  private synchronized boolean wasOnlyToldToStop() {
    return asked.contains(Request.STOP) && !asked.contains(Request.CANCEL);
  }

  private synchronized boolean deservesRestart(Outcome end) {
    restarts = restarts.areForgivenAt(System.currentTimeMillis()) ? Restarts.NONE : restarts;
    return end.state() == Outcome.State.FAILED
        && !abandoned
        && asked.isEmpty()
        && restarts.count() < program.restartAttempts();
  }

  /** False if the job was told to end during the pause. */
  private boolean restartAfter(Outcome end) {
    JobFailure failure = Failures.forUser(requireNonNull(EngineTerms.failure(end)));
    String reason = Failures.reason(failure);
    program
        .output()
        .adopting(
            () -> {
              LOG.warn(
                  "Job {} failed{}\nRestart {} of {} comes in {} s.",
                  claim.job().id(),
                  reason.stripTrailing(),
                  restarts.count() + 1,
                  program.restartAttempts(),
                  restarts.pause().toSeconds());
              return reason;
            });
    try {
      new StoredHealth(claim.job())
          .keepFailureOf(attempt.endedAs(JobState.FAILED, Instant.now(), null, failure));
      attempt = attempt.restarting();
      reserve.take();
      claim.store(attempt);
    } catch (IOException e) {
      throw files.unusable(e);
    }
    long due = System.nanoTime() + restarts.pause().toNanos();
    while (!isToldToEnd() && System.nanoTime() - due < 0) {
      LockSupport.parkNanos(MILLISECONDS.toNanos(POLL_MILLIS));
      if (Thread.interrupted()) {
        request(Request.CANCEL);
      }
      takeRequests();
      savepoints.serve(null);
    }
    synchronized (this) {
      if (isToldToEnd()) {
        reserve.release();
        return false;
      }
      log.note("Job " + claim.job().id() + " restarts.");
      restarts = restarts.madeAt(System.currentTimeMillis());
      job = program.run(null);
      outcome = job.outcome().copy();
      attempt = attempt.runningAs(ProcessHandle.current().pid());
      if (asked.contains(Request.DRAIN)) {
        job.drain();
      }
      return true;
    }
  }

  private synchronized boolean isToldToEnd() {
    return asked.stream().anyMatch(request -> request != Request.DRAIN);
  }

  private void keepBundle() {
    try {
      program.keepBundle();
    } catch (IOException | StreamsException e) {
      LOG.warn(
          "The job's state is kept, but only 'update' can go on from it, since its bundle cannot be written: {}",
          e.getMessage());
    }
  }

  private void begin() {
    Plan plan = program.graph().plan();
    try {
      reserve.take();
      if (!Files.exists(files.bundle())) {
        // Before the plan, whose presence tells that this is whole.
        Files.write(files.pipeline(), program.graph().pipeline().toByteArray());
      }
      StoredJson.write(files.plan(), PlanJson.toJson(plan));
      storedPlan = plan;
      claim.store(attempt);
    } catch (IOException e) {
      throw files.unusable(e);
    }
  }

  /**
   * Widths that were left to the machine, or to a source's splits, are known only once the job
   * runs.
   */
  private void storeRunningPlan() {
    Plan plan = job.plan().getNow(storedPlan);
    if (plan != null && !plan.equals(storedPlan)) {
      storedPlan = plan;
      try {
        StoredJson.write(files.plan(), PlanJson.toJson(plan));
      } catch (IOException e) {
        LOG.debug("Cannot store the plan in {}", files.folder(), e);
      }
    }
  }

  private @Nullable Outcome poll() {
    try {
      return outcome.get(POLL_MILLIS, MILLISECONDS);
    } catch (TimeoutException stillRunning) {
      takeRequests();
    } catch (InterruptedException e) {
      // Maven's exec plugin, for one, interrupts every thread that is left. The record comes first.
      request(Request.CANCEL);
    } catch (ExecutionException e) {
      throw new IllegalStateException("The engine broke its promise of an outcome", e);
    }
    return null;
  }

  private void takeRequests() {
    for (Request request : Request.values()) {
      if (files.isRequested(request)) {
        request(request);
      }
    }
  }

  private void finish(JobState state, @Nullable Ending ending, @Nullable JobFailure cause) {
    JobFailure failure =
        cause == null ? null : withWayOn(program.withUnsetParameters(Failures.forUser(cause)));
    Attempt ended = attempt.endedAs(state, Instant.now(), ending, failure);
    // Whoever sees the final state may count on the log being whole.
    log.noteLoss();
    log.note(Failures.describe(claim.job().statusOf(ended)));
    try {
      claim.finish(ended);
    } catch (IOException e) {
      LOG.warn("Cannot store the job's final state in {}: {}", files.folder(), e.toString());
    }
    attempt = ended;
  }

  private JobFailure withWayOn(JobFailure failure) {
    JobFolder folder = claim.job();
    if (!folder.record().checkpointed()
        || folder.belongsToInstance()
        || program.restartAttempts() > 0) {
      return failure;
    }
    String advice =
        "\nTo go on from the last checkpoint: streams-beam resume --job %s. With --restartAttempts=N, a job does so by itself."
            .formatted(folder.id());
    return new JobFailure(
        failure.step(), failure.message() + advice, failure.trace(), failure.cause());
  }

  private synchronized @Nullable Ending ending(Outcome end) {
    return switch (end.state()) {
      case STOPPED -> Ending.STOPPED;
      case FAILED -> asked.contains(Request.STOP) ? Ending.STOPPED : null;
      case CANCELLED ->
          asked.contains(Request.SUSPEND) && !asked.contains(Request.CANCEL)
              ? Ending.SUSPENDED
              : null;
      case DONE -> null;
    };
  }
}
