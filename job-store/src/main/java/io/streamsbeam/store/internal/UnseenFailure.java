package io.streamsbeam.store.internal;

import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;

/** Keeps the failure of an attached job from passing in silence when nobody waits for the job. */
public final class UnseenFailure {
  private volatile boolean awaited;

  /** Whoever waits for the job also reports its end. */
  public void awaited() {
    awaited = true;
  }

  /** Prints a failure when the JVM exits, unless the job has been waited for by then. */
  public void ended(JobStatus job) {
    if (job.state() != JobState.FAILED || awaited) {
      return;
    }
    Runnable report =
        () -> {
          if (!awaited) {
            System.err.println(Failures.describe(job));
          }
        };
    try {
      Runtime.getRuntime().addShutdownHook(new Thread(report, "streams-beam-failure"));
    } catch (IllegalStateException exitingAlready) {
      report.run();
    }
  }
}
