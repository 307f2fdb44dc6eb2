package io.streamsbeam.engine.internal.run;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.Outcome;
import io.streamsbeam.engine.internal.element.EventTime;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where a job's channels, its coordinator and its owner tell each other what should happen next.
 */
public final class JobControl {
  private static final long REAL_TIME = Long.MIN_VALUE;

  private final Ticker ticker = new Ticker();
  private final Barriers barriers = new Barriers(this);

  /** Filled once, before the channels start. */
  private final List<InputQueue> queues = new CopyOnWriteArrayList<>();

  /** Processing time, if a TestStream moves it. Its channel writes, and all read. */
  private final AtomicLong testTime = new AtomicLong(REAL_TIME);

  /** Null while the job runs. Any thread may set it. */
  private final AtomicReference<@Nullable Outcome> outcome = new AtomicReference<>();

  // The owner sets these two, for good.
  private volatile boolean draining;
  private volatile boolean cancelRequested;

  /** Given up when memory runs out, so that the failure can still be reported. */
  private final AtomicReference<byte @Nullable []> reserve =
      new AtomicReference<>(new byte[2 << 20]);

  public Ticker ticker() {
    return ticker;
  }

  public Barriers barriers() {
    return barriers;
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

  public boolean isCancelRequested() {
    return cancelRequested;
  }

  public void cancel() {
    cancelRequested = true;
    stop(new Outcome(Outcome.State.CANCELLED, null));
  }

  /**
   * Fails the job, unless it is already stopping. Returns the exception that unwinds the caller.
   */
  public JobStopped fail(@Nullable String step, Throwable cause) {
    return fail(step, cause, () -> "");
  }

  /** The subject's lines are added once the job is stopping, since a user's toString may hang. */
  JobStopped fail(@Nullable String step, Throwable cause, Supplier<String> subject) {
    reserve.set(null);
    if (outcome.get() == null) {
      Outcome.Failure failure = UserFrames.describe(step, cause);
      Outcome failed = new Outcome(Outcome.State.FAILED, failure);
      stop(failed);
      if (failed.equals(outcome.get()) && !(failure.cause() instanceof OutOfMemoryError)) {
        outcome.set(
            new Outcome(
                Outcome.State.FAILED,
                new Outcome.Failure(
                    step, failure.message() + subject.get(), failure.trace(), failure.cause())));
      }
    }
    return new JobStopped();
  }

  /** Fails a job that had done all its work, because a step could not be closed. */
  public void failInClosing(@Nullable String step, Throwable cause) {
    Outcome failed = new Outcome(Outcome.State.FAILED, UserFrames.describe(step, cause));
    outcome.updateAndGet(now -> now == null || now.state() == Outcome.State.DONE ? failed : now);
  }

  /** The first reason to stop stands. */
  void stop(Outcome reason) {
    outcome.compareAndSet(null, reason);
    ticker.stop();
    barriers.wake();
    wakeChannels();
  }

  /** How the job is ending. Only for a job that has been stopped. */
  public Outcome outcome() {
    return requireNonNull(outcome.get());
  }

  void register(List<InputQueue> all) {
    queues.addAll(all);
  }

  private void wakeChannels() {
    queues.forEach(InputQueue::wake);
  }
}
