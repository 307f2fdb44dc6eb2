package io.streamsbeam.store.internal;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** The last resort for a job whose JVM does not answer a request to cancel. */
public final class Overdue {
  private static final Duration DYING = Duration.ofSeconds(30);

  private Overdue() {}

  /**
   * Kills the job's JVM and records the job as cancelled. A JVM that the job shares with its
   * application is left alone.
   *
   * @return whether it was killed
   */
  public static boolean kill(JobFolder job) throws IOException, InterruptedException {
    Optional<ProcessHandle> jvm =
        job.pid().stream()
            .mapToObj(ProcessHandle::of)
            .flatMap(Optional::stream)
            .filter(process -> JobCommandLine.runs(process, job))
            .findAny();
    if (jvm.isEmpty() || !jvm.get().destroyForcibly()) {
      return false;
    }
    job.await(DYING);
    try (JobClaim claim = JobClaim.ended(job)) {
      Attempt attempt = job.stored();
      if (!attempt.state().isTerminal()) {
        claim.finish(attempt.endedAs(JobState.CANCELLED, Instant.now(), null, null));
        FileTrees.delete(job.files().spill());
      }
    }
    return true;
  }
}
