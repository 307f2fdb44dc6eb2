package io.streamsbeam.http.internal;

import java.time.Duration;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Ends a call that makes no progress, or whose thread is interrupted. A socket's own time limit
 * covers neither a blocked write nor a reply that drips.
 */
final class Watchdog implements AutoCloseable {
  private static final long CHECK_MILLIS = 100;
  private static final ScheduledThreadPoolExecutor CHECKS =
      new ScheduledThreadPoolExecutor(
          1,
          task -> {
            Thread thread = new Thread(task, "streams-beam-http-watchdog");
            thread.setDaemon(true);
            return thread;
          });

  private final Thread caller = Thread.currentThread();
  private final long limitNanos;
  private final Runnable abort;
  private final ScheduledFuture<?> check;
  private volatile long lastProgress = System.nanoTime();
  private volatile boolean expired;
  private volatile boolean timed = true;

  Watchdog(Duration limit, Runnable abort) {
    this.limitNanos = limit.toNanos();
    this.abort = abort;
    this.check =
        CHECKS.scheduleWithFixedDelay(
            this::check, CHECK_MILLIS, CHECK_MILLIS, TimeUnit.MILLISECONDS);
  }

  private void check() {
    if (timed && System.nanoTime() - lastProgress > limitNanos) {
      expired = true;
    }
    if (expired || caller.isInterrupted()) {
      abort.run();
    }
  }

  void progress() {
    lastProgress = System.nanoTime();
  }

  /** From now on only an interrupt ends the call. */
  void stopTiming() {
    timed = false;
  }

  boolean expired() {
    return expired;
  }

  @Override
  public void close() {
    check.cancel(false);
  }
}
