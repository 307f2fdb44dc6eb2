package io.streamsbeam.engine.internal.run;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.RunningJob.Outcome;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.translator.context.JobState;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Where a job's channels, its coordinator and its owner tell each other what should happen next.
 */
public final class JobControl {
  private static final long REAL_TIME = Long.MIN_VALUE;

  private final Ticker ticker = new Ticker();
  private final Rounds rounds = new Rounds(this);
  private final List<Inbox> inboxes = new CopyOnWriteArrayList<>();
  private final AtomicLong testTime = new AtomicLong(REAL_TIME);
  private final AtomicReference<@Nullable Outcome> outcome = new AtomicReference<>();
  private volatile boolean draining;
  private volatile boolean cancelRequested;

  /** Given up when memory runs out, so that the failure can still be reported. */
  private final AtomicReference<byte @Nullable []> reserve =
      new AtomicReference<>(new byte[2 << 20]);

  public Ticker ticker() {
    return ticker;
  }

  public Rounds rounds() {
    return rounds;
  }

  public long processingTime() {
    long time = testTime.get();
    return time == REAL_TIME ? System.currentTimeMillis() : time;
  }

  /** Makes processing time stand at the start of time, as DirectRunner does for a TestStream. */
  public void useTestTime() {
    testTime.set(EventTime.START);
  }

  public boolean usesTestTime() {
    return testTime.get() != REAL_TIME;
  }

  public void advanceTestTime(long millis) {
    testTime.addAndGet(millis);
  }

  public boolean isDraining() {
    return draining;
  }

  public void drain() {
    draining = true;
    wakeChannels();
  }

  boolean isCancelRequested() {
    return cancelRequested;
  }

  public void cancel() {
    cancelRequested = true;
    stop(new Outcome(JobState.CANCELLED, null));
  }

  /**
   * Fails the job, unless it is already stopping. Returns the exception that unwinds the caller.
   */
  public JobStopped fail(@Nullable String step, Throwable cause) {
    reserve.set(null);
    if (outcome.get() == null) {
      stop(new Outcome(JobState.FAILED, Failures.describe(step, cause)));
    }
    return new JobStopped();
  }

  /** Fails a job that had done all its work, because a step could not be closed. */
  void failInClosing(String step, Throwable cause) {
    Outcome failed = new Outcome(JobState.FAILED, Failures.describe(step, cause));
    outcome.updateAndGet(now -> now == null || now.state() == JobState.DONE ? failed : now);
  }

  /** The first reason to stop stands. */
  void stop(Outcome reason) {
    outcome.compareAndSet(null, reason);
    ticker.stop();
    rounds.wake();
    wakeChannels();
  }

  /** How the job is ending. Only for a job that has been stopped. */
  public Outcome outcome() {
    return requireNonNull(outcome.get());
  }

  void register(List<Inbox> all) {
    inboxes.addAll(all);
  }

  private void wakeChannels() {
    inboxes.forEach(Inbox::wake);
  }
}
