package io.streamsbeam.store.internal;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.process.ProcessLock;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The sole right to write a job's state. A starter holds one until the job's process holds its own,
 * so a live job always has a lock held.
 */
public final class JobClaim implements AutoCloseable {
  /** Far longer than a reader holds a lock to look at it. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final JobFolder job;
  private final ProcessLock lock;

  /** What the folder said before this claim; null for a new job. */
  private final @Nullable Attempt before;

  private JobClaim(JobFolder job, ProcessLock lock, @Nullable Attempt before) {
    this.before = before;
    this.job = job;
    this.lock = lock;
  }

  static JobClaim first(JobFiles files, JobRecord record) throws IOException {
    JobFolder job = new JobFolder(files, record);
    ProcessLock lock = ProcessLock.acquire(files.startLock(), PATIENCE).orElseThrow();
    try {
      // Readers ignore the folder until it has this file.
      StoredJson.write(files.record(), record.toJson());
      return new JobClaim(job, lock, null);
    } catch (IOException e) {
      try (lock) {
        files.delete();
      }
      throw e;
    }
  }

  /** Claims a job that has ended. Of several processes that try at once, one succeeds. */
  public static JobClaim ended(JobFolder job) throws IOException {
    int attempt = job.attempt();
    if (!job.status().state().isTerminal()) {
      throw running(job);
    }
    ProcessLock lock =
        ProcessLock.acquire(job.files().startLock(), PATIENCE).orElseThrow(() -> running(job));
    boolean claimed = false;
    try {
      // The last process stores its final state a moment before it lets go.
      ProcessLock.acquire(job.files().runLock(), PATIENCE).orElseThrow(() -> running(job)).close();
      Attempt last = job.stored();
      if (last.number() != attempt) {
        throw running(job);
      }
      claimed = true;
      return new JobClaim(job, lock, last);
    } finally {
      if (!claimed) {
        lock.close();
      }
    }
  }

  /** Claims an ended job for another attempt, which then counts as starting. */
  public static JobClaim toResume(JobFolder job) throws IOException {
    JobClaim claim = ended(job);
    try {
      requireResumable(job);
      // A drain that was cut short is finished, since some windows may have fired for it.
      job.files().withdraw(Request.CANCEL);
      job.files().withdraw(Request.SUSPEND);
      claim.store(Attempt.starting(job.stored().number() + 1));
      return claim;
    } catch (IOException | RuntimeException e) {
      claim.close();
      throw e;
    }
  }

  private static void requireResumable(JobFolder job) throws IOException {
    String problem = null;
    if (job.stored().state() == JobState.DONE) {
      problem = "is done, so there is nothing to resume. Submit it again to start over.";
    } else if (!job.record().checkpointed()) {
      problem = "took no checkpoints. Submit it again, with --checkpointMillis=1000 or the like.";
    } else if (!Files.exists(job.files().bundle())) {
      problem = "has lost " + UserText.quote(job.files().bundle()) + ". Submit it again.";
    }
    if (problem != null) {
      throw StreamsException.input("Job " + job.id() + " " + problem);
    }
  }

  /** Claims a starting job for this process to run. */
  public static JobClaim toRun(JobFolder job) throws IOException {
    ProcessLock lock =
        ProcessLock.acquire(job.files().runLock(), PATIENCE).orElseThrow(() -> running(job));
    Attempt starting = job.stored();
    if (starting.state() != JobState.STARTING) {
      lock.close();
      throw running(job);
    }
    return new JobClaim(job, lock, starting);
  }

  private static StreamsException running(JobFolder job) {
    return StreamsException.input(
        "Job %s is already running. To stop it: streams-beam cancel --job %<s".formatted(job.id()));
  }

  public JobFolder job() {
    return job;
  }

  public void store(Attempt attempt) throws IOException {
    StoredJson.write(job.files().state(), attempt.toJson());
  }

  /** Stores the final state, and deletes what only a job that can be resumed still needs. */
  public void finish(Attempt ended) throws IOException {
    JobFiles files = job.files();
    store(ended);
    if (ended.state() == JobState.DONE || !job.record().checkpointed()) {
      Files.deleteIfExists(files.bundle());
      FileTrees.delete(files.checkpoints());
    }
  }

  /** Leaves the folder as it was before the claim, since the job could not start. */
  public void undoAfter(Throwable cause) {
    try {
      if (before == null) {
        job.files().delete();
      } else {
        store(before);
      }
    } catch (IOException e) {
      cause.addSuppressed(e);
    }
  }

  @Override
  public void close() {
    lock.close();
  }
}
