package io.streamsbeam.instance.internal;

import io.streamsbeam.instance.internal.jobs.ActiveJobs;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.instance.internal.jobs.Uploads;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the instance does unasked: it looks after active jobs, and deletes old uploads. */
final class Housekeeping implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Housekeeping.class);
  private static final long PAUSE_MILLIS = 500;

  /** Looks at one job. */
  interface Check {
    void check(Job job) throws IOException;
  }

  private interface Chore {
    void run() throws IOException;
  }

  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "instance-housekeeping"));

  /** The subjects whose last chore failed. A lasting fault is logged once, not on every round. */
  private final Set<String> failing = new HashSet<>();

  private final Future<?> rounds;

  Housekeeping(ActiveJobs jobs, List<Check> checks, Uploads uploads) {
    Runnable round =
        () -> {
          attempt("the uploads", uploads::deleteExpired);
          attempt("the jobs", () -> jobs.list().forEach(job -> checkAll(job, checks)));
        };
    rounds = thread.scheduleWithFixedDelay(round, 0, PAUSE_MILLIS, TimeUnit.MILLISECONDS);
  }

  private void checkAll(Job job, List<Check> checks) {
    attempt(
        "job " + job.id(),
        () -> {
          for (Check check : checks) {
            check.check(job);
          }
        });
  }

  private void attempt(String subject, Chore chore) {
    try {
      chore.run();
      failing.remove(subject);
    } catch (IOException | RuntimeException e) {
      if (failing.add(subject)) {
        LOG.warn("Cannot look after {}: {}", subject, e.getMessage());
      }
    }
  }

  @Override
  public void close() {
    rounds.cancel(false);
    finish(thread);
  }

  /** Lets what has begun come to its end. An interrupt would close the files it writes. */
  static void finish(ExecutorService executor) {
    executor.shutdown();
    try {
      if (!executor.awaitTermination(20, TimeUnit.SECONDS)) {
        executor.shutdownNow();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
