package io.streamsbeam.translator;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.Logging;
import io.streamsbeam.translator.internal.RunnerHost;
import io.streamsbeam.translator.internal.metrics.JobMetricResults;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.metrics.MetricResults;
import org.apache.beam.sdk.state.State;
import org.apache.beam.sdk.util.UserCodeException;
import org.jspecify.annotations.Nullable;

/** A submitted job, as the application sees it. */
public final class StreamsPipelineResult implements PipelineResult {
  private static final Duration FOR_EVER = Duration.ofDays(365L * 100);

  /** Longer than a context takes to stop a job, even one with a stuck step. */
  private static final Duration CANCEL_LIMIT = Duration.ofSeconds(30);

  /** An application polls once it has asked this often, and over at least that time. */
  private static final int POLLS = 3;

  private static final Duration POLLING_TIME = Duration.ofSeconds(1);

  private final JobHandle job;
  private final Consumer<RunnerHost.Use> observer;
  private final AtomicBoolean ended = new AtomicBoolean();
  private int polls;
  private long firstPollNanos;

  StreamsPipelineResult(RunnerHost.Submitted submitted) {
    this.job = submitted.job();
    this.observer = submitted.observer();
  }

  /** The id that the job commands take. For the BUNDLE context, the bundle's path. */
  public String getJobId() {
    return job.id();
  }

  @Override
  public State getState() {
    polled();
    return state(job.status());
  }

  /** Returns once the job has stopped, or after half a minute. */
  @Override
  public State cancel() {
    observer.accept(RunnerHost.Use.CANCEL);
    job.cancel();
    return state(await(CANCEL_LIMIT));
  }

  @Override
  public State waitUntilFinish() {
    return requireNonNull(waitUntilFinish(org.joda.time.Duration.ZERO));
  }

  /**
   * Waits for the job; without end if the limit is under a millisecond.
   *
   * @return null if the time ran out, in which case the job goes on
   * @throws Pipeline.PipelineExecutionException if the job failed, with the user's own exception as
   *     its cause when the job ran in this JVM
   */
  @Override
  @SuppressWarnings("NullAway") // Beam documents the null, but does not annotate it.
  public @Nullable State waitUntilFinish(org.joda.time.Duration limit) {
    observer.accept(RunnerHost.Use.WAIT);
    long millis = limit.getMillis() < 1 ? Long.MAX_VALUE : limit.getMillis();
    JobStatus status = await(Duration.ofMillis(Math.min(millis, FOR_EVER.toMillis())));
    State state = state(status);
    if (state == State.FAILED) {
      throw new Pipeline.PipelineExecutionException(cause(status));
    }
    return state.isTerminal() ? state : null;
  }

  /** Each query gets the values of that moment. */
  @Override
  public MetricResults metrics() {
    return new JobMetricResults(
        () -> {
          polled();
          return job.metrics();
        });
  }

  private JobStatus await(Duration limit) {
    try {
      return job.await(limit);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new StreamsException(
          StreamsException.Kind.FAILED, "Interrupted while waiting for job " + job.id() + ".", e);
    }
  }

  private State state(JobStatus status) {
    if (status.state().isTerminal() && job.attached() && !ended.getAndSet(true)) {
      Logging.jobEnded();
    }
    return switch (status.state()) {
      case STARTING, RUNNING -> State.RUNNING;
      case DONE -> State.DONE;
      case FAILED -> State.FAILED;
      case CANCELLED -> State.CANCELLED;
    };
  }

  private static Throwable cause(JobStatus status) {
    JobFailure failure = status.failure();
    Throwable cause = failure == null ? null : failure.cause();
    while (cause instanceof UserCodeException && cause.getCause() != null) {
      cause = cause.getCause();
    }
    if (cause != null) {
      return cause;
    }
    String step =
        failure == null || failure.step() == null ? "" : " in step '" + failure.step() + "'";
    String reason = failure == null ? "." : ": " + failure.message();
    return new StreamsException(
        StreamsException.Kind.FAILED, "Job " + status.id() + " failed" + step + reason, null);
  }

  private void polled() {
    if (keepsPolling()) {
      observer.accept(RunnerHost.Use.POLL);
    }
  }

  private synchronized boolean keepsPolling() {
    long now = System.nanoTime();
    firstPollNanos = polls == 0 ? now : firstPollNanos;
    polls = Math.min(polls + 1, POLLS);
    return polls == POLLS && now - firstPollNanos >= POLLING_TIME.toNanos();
  }

  @Override
  public String toString() {
    return "Job " + job.id();
  }
}
