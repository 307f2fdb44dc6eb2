package io.streamsbeam.context.local.internal.host;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.streamsbeam.engine.internal.Outcome;
import io.streamsbeam.engine.internal.RunningJob;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.PlanJson;
import io.streamsbeam.store.internal.Attempt;
import io.streamsbeam.store.internal.Attempt.Ending;
import io.streamsbeam.store.internal.Failures;
import io.streamsbeam.store.internal.JobClaim;
import io.streamsbeam.store.internal.JobFiles;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.LogWriter;
import io.streamsbeam.store.internal.StoredJson;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.internal.LateDrops;
import java.io.IOException;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stands between a running job and its folder: requests go in, metrics and the outcome out. */
final class Supervisor {
  private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);
  private static final long POLL_MILLIS = 200;

  private final JobClaim claim;
  private final JobFiles files;
  private final RunningJob job;
  private final LogWriter log;
  private final Reserve reserve;
  private final CompletableFuture<Outcome> outcome;
  private final Set<Request> passedOn = EnumSet.noneOf(Request.class);

  private @Nullable Plan storedPlan;

  Supervisor(JobClaim claim, RunningJob job, LogWriter log) {
    this.claim = claim;
    this.files = claim.job().files();
    this.job = job;
    this.log = log;
    this.reserve = new Reserve(files.reserve());
    this.outcome = job.outcome().copy();
  }

  /** Passes a request on to the job, once. */
  synchronized void request(Request request) {
    if (outcome.isDone() || !passedOn.add(request)) {
      return;
    }
    log.note("Asked to " + request.name().toLowerCase(Locale.ROOT) + ".");
    switch (request) {
      case CANCEL -> job.cancel();
      case DRAIN -> job.drain();
      case SUSPEND -> job.suspend();
    }
  }

  /** Ends the job as failed without waiting for it. */
  void abandon(String why) {
    outcome.complete(new Outcome(Outcome.State.FAILED, new Outcome.Failure(null, why, "", null)));
    job.cancel();
  }

  /** Returns once the job has ended and its folder says so. */
  Attempt supervise(Attempt running, Plan plan, MetricsPublisher publisher) {
    try (publisher) {
      begin(running, plan);
      Outcome end = null;
      while (end == null) {
        try {
          end = poll();
          if (end == null) {
            storeRunningPlan();
            publisher.publishWhenDue(() -> EngineTerms.metrics(job));
          }
        } catch (OutOfMemoryError e) {
          // The job's own threads meet it too and end the job.
        }
      }
      reserve.release();
      storeRunningPlan();
      JobMetrics metrics = EngineTerms.metrics(job);
      publisher.store(metrics);
      LateDrops.lines(metrics).forEach(LOG::warn);
      return finish(running, EngineTerms.state(end), EngineTerms.failure(end));
    } catch (RuntimeException | Error e) {
      job.cancel();
      reserve.release();
      return finish(running, JobState.FAILED, Failures.of(e));
    }
  }

  private void begin(Attempt running, Plan plan) {
    try {
      reserve.take();
      StoredJson.write(files.plan(), PlanJson.toJson(plan));
      storedPlan = plan;
      claim.store(running);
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
      for (Request request : Request.values()) {
        if (files.isRequested(request)) {
          request(request);
        }
      }
    } catch (InterruptedException e) {
      // Maven's exec plugin, for one, interrupts every thread that is left. The record comes first.
      request(Request.CANCEL);
    } catch (ExecutionException e) {
      throw new IllegalStateException("The engine broke its promise of an outcome", e);
    }
    return null;
  }

  private Attempt finish(Attempt running, JobState state, @Nullable JobFailure cause) {
    JobFailure failure = cause == null ? null : Failures.forUser(cause);
    Ending ending = state == JobState.CANCELLED && wasSuspended() ? Ending.SUSPENDED : null;
    Attempt ended = running.endedAs(state, Instant.now(), ending, failure);
    // Whoever sees the final state may count on the log being whole.
    log.noteLoss();
    log.note(Failures.describe(claim.job().statusOf(ended)));
    try {
      claim.finish(ended);
    } catch (IOException e) {
      LOG.warn("Cannot store the job's final state in {}: {}", files.folder(), e.toString());
    }
    return ended;
  }

  private synchronized boolean wasSuspended() {
    return passedOn.contains(Request.SUSPEND) && !passedOn.contains(Request.CANCEL);
  }
}
