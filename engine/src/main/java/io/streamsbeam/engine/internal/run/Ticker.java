package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.element.HeapWatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * A coarse clock that costs one field read, so that it can be checked for every element. When the
 * job stops it jumps past every deadline, and so the same check notices that too.
 */
public final class Ticker {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
  private static final long STOPPED = Long.MAX_VALUE;

  private final long startNanos = System.nanoTime();

  /** Written under the monitor, by the ticker's thread and by whoever stops the job. */
  private volatile long now;

  /** Milliseconds since the job started, up to a tick behind. */
  public long now() {
    return now;
  }

  /** The same time line, to the millisecond. */
  public long exact() {
    return (System.nanoTime() - startNanos) / 1_000_000;
  }

  /** The time after a delay, which may be as long as a {@code long} holds. */
  public long after(long millis) {
    long from = exact();
    return from + Math.min(millis, Long.MAX_VALUE - from);
  }

  public boolean isStopped() {
    return now == STOPPED;
  }

  public void checkRunning() {
    if (isStopped()) {
      throw new JobStopped();
    }
  }

  void start() {
    Thread thread = new Thread(this::run, "streams-beam-ticker");
    thread.setDaemon(true);
    thread.start();
  }

  synchronized void stop() {
    now = STOPPED;
  }

  private void run() {
    while (tick()) {
      HeapWatch.look();
      LockSupport.parkNanos(TICK_NANOS);
    }
  }

  private synchronized boolean tick() {
    if (!isStopped()) {
      now = exact();
    }
    return !isStopped();
  }
}
