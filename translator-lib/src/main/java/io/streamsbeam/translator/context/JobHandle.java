package io.streamsbeam.translator.context;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Map;

/** A submitted job. Its methods may be called from any thread, also after the job has ended. */
public interface JobHandle {
  /** The job's id, unique within its context. */
  String id();

  JobStatus status();

  /** The latest metrics. */
  JobMetrics metrics();

  /**
   * Copies the job's log, starting at {@code position}.
   *
   * @param position 0, or what an earlier call returned
   * @return the position after the last byte copied
   */
  long copyLog(long position, OutputStream out) throws IOException;

  /** Asks the job to stop. Does nothing if it has ended. */
  void cancel();

  /** Asks the job to stop its sources, finish what it has read, and end as done. */
  default void drain() {
    throw StreamsException.input("This job's context cannot drain. Cancel it without --drain.");
  }

  /** Asks the job to save its state and end as cancelled, so that going on repeats nothing. */
  default void stop() {
    throw StreamsException.input("This job's context cannot save its state. Cancel the job.");
  }

  /**
   * Saves the job's state, and returns once it is whole. The job runs on.
   *
   * @param folder where to, as the user named it: for a cluster, a path or URL that it can write
   * @return what {@link Submission#savepoint} takes to start from it
   */
  default String savepoint(String folder) {
    throw StreamsException.input("This job's context takes no savepoints.");
  }

  /**
   * Continues an ended job from its last checkpoint, and returns once it runs.
   *
   * @param options its secrets, and what is to change, by option name
   */
  default void resume(Map<String, String> options) {
    throw StreamsException.input(
        "Job " + id() + " went to " + status().context() + ", which cannot resume it.");
  }

  /** Ends an attached job, because the process that it needs has been told to terminate. */
  default void suspend() {
    cancel();
  }

  /** Waits until the job ends or the time is up, and returns its status then. */
  default JobStatus await(Duration limit) throws InterruptedException {
    long start = System.nanoTime();
    long pauseMillis = 20;
    while (true) {
      JobStatus status = status();
      Duration left = limit.minusNanos(System.nanoTime() - start);
      if (status.state().isTerminal() || left.isNegative() || left.isZero()) {
        return status;
      }
      boolean lastPause = left.compareTo(Duration.ofMillis(pauseMillis)) < 0;
      Thread.sleep(lastPause ? left.toMillis() + 1 : pauseMillis);
      pauseMillis = Math.min(pauseMillis * 2, 500);
    }
  }

  /**
   * The pipeline options, by name, with which {@link StreamsContext#find} finds this job from a
   * later process. They are stored, so they hold no secret: a file's path at most.
   */
  default Map<String, String> connection() {
    return Map.of();
  }

  /** Whether the job needs this process, which must then stay until the job ends. */
  default boolean attached() {
    return false;
  }
}
