package io.streamsbeam.store.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.function.Predicate;

/** Holds up the JVM's shutdown until a job has ended and its record says so. */
public final class ShutdownHold implements AutoCloseable {
  /** Room for a large last checkpoint, within the 90 s that systemd allows. */
  public static final Duration STOP_LIMIT = Duration.ofSeconds(80);

  private final CountDownLatch ended = new CountDownLatch(1);
  private final Thread hook;

  /**
   * Guards until it is closed.
   *
   * @param limit how long a job that has been told to stop may take
   * @param stop is asked again and again; it tells whether it has told the job to stop, or else
   *     lets it run to its end
   */
  public ShutdownHold(Duration limit, Predicate<ExitCause> stop) {
    hook = new Thread(() -> holdUp(limit, stop), "streams-beam-exit");
    try {
      Runtime.getRuntime().addShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      // The job comes from another hook, which holds the JVM for as long as it likes.
    }
  }

  private void holdUp(Duration limit, Predicate<ExitCause> stop) {
    long stoppingSince = System.nanoTime();
    try {
      do {
        if (!stop.test(ExitCause.current())) {
          stoppingSince = System.nanoTime();
        }
      } while (!ended.await(250, MILLISECONDS)
          && System.nanoTime() - stoppingSince < limit.toNanos());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    ended.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      // The hook is running, and has just been released.
    }
  }
}
