package io.streamsbeam.store.internal;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.process.ProcessLock;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** The last resort for a job whose JVM does not answer a request to cancel. */
public final class Overdue {
  /** A JVM that has not answered by then never will: it gives a stuck step a third of this. */
  public static final Duration KILL_AFTER = Duration.ofSeconds(30);

  private static final Duration DYING = Duration.ofSeconds(30);

  private Overdue() {}

  /** Whether the job runs on although it was asked to cancel {@link #KILL_AFTER} ago. */
  public static boolean is(JobFolder job, Instant now) {
    return job.files()
            .requestedAt(Request.CANCEL)
            .filter(now.minus(KILL_AFTER)::isAfter)
            .isPresent()
        && !job.isAtRest();
  }

  /**
   * Kills the job's JVM and records the job as cancelled. A JVM that the job shares with its
   * application is left alone.
   *
   * @return whether it was killed
   */
  public static boolean kill(JobFolder job) throws IOException {
    Optional<ProcessHandle> jvm =
        job.pid().stream()
            .mapToObj(ProcessHandle::of)
            .flatMap(Optional::stream)
            .filter(process -> JobCommandLine.runs(process, job))
            .findAny();
    Attempt running = job.stored();
    if (jvm.isEmpty() || running.state().isTerminal()) {
      return false;
    }
    // Stored first, or whoever waits for the job would see a crash.
    Attempt cancelled = running.endedAs(JobState.CANCELLED, Instant.now(), null, null);
    StoredJson.write(job.files().state(), cancelled.toJson());
    if (!jvm.get().destroyForcibly() && jvm.get().isAlive()) {
      StoredJson.write(job.files().state(), running.toJson());
      return false;
    }
    ProcessLock.acquire(job.files().runLock(), DYING).ifPresent(ProcessLock::close);
    try (JobClaim claim = JobClaim.ended(job)) {
      if (job.stored().number() == cancelled.number()) {
        claim.finish(cancelled);
        FileTrees.delete(job.files().spill());
      }
    }
    return true;
  }
}
