package io.streamsbeam.instance.internal.jobs;

import io.streamsbeam.store.internal.JobFiles;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A job on this machine, as the instance sees it. */
public final class Job {
  /** The label that marks the instance's own jobs. Its value is the user who submitted. */
  static final String STARTED_BY = "instance.startedBy";

  static final String GROUP = "instance.group";
  static final String IDEMPOTENCY_KEY = "instance.idempotencyKey";

  /**
   * The file {@code restarts.json}.
   *
   * @param count the restarts since the job last ran steadily
   * @param lastMillis when the last one was made
   * @param finalAttempt the attempt that died with no restart left, or 0. It stays ended even if a
   *     later instance allows more restarts.
   */
  record Restarts(int count, long lastMillis, int finalAttempt) {
    static final Restarts NONE = new Restarts(0, 0, 0);

    Restarts givenUpAt(int attempt) {
      return new Restarts(count, lastMillis, attempt);
    }
  }

  /** The file {@code secrets.json}: the options that the job's own record leaves out, by name. */
  record Secrets(Map<String, String> values) {}

  private final JobFolder folder;
  private final int maxRestarts;

  Job(JobFolder folder, int maxRestarts) {
    this.folder = folder;
    this.maxRestarts = maxRestarts;
  }

  public String id() {
    return folder.id();
  }

  public JobFolder folder() {
    return folder;
  }

  /** Its status. Between a crash and a restart the job has not ended: it is starting. */
  public JobStatus status() {
    JobStatus status = folder.status();
    if (!status.state().isTerminal() || !isOwn() || !folder.record().checkpointed()) {
      return status;
    }
    if (awaitsRestart()) {
      return changed(status, JobState.STARTING, null);
    }
    if (endedUnasked() && !isGivenUp() && folder.files().isRequested(JobFiles.Request.CANCEL)) {
      return changed(status, JobState.CANCELLED, status.ended());
    }
    // The restart may have come between the looks.
    return folder.status();
  }

  private static JobStatus changed(JobStatus status, JobState state, @Nullable Instant ended) {
    return new JobStatus(
        status.id(), status.name(), status.context(), state, status.submitted(), ended, null);
  }

  public String startedBy() {
    return folder.labels().getOrDefault(STARTED_BY, System.getProperty("user.name"));
  }

  public String group() {
    return folder.labels().getOrDefault(GROUP, "default");
  }

  /** When the job last stored its metrics; 0 if it has not yet. */
  public long metricsMillis() {
    return folder.files().metrics().toFile().lastModified();
  }

  /** Whether it was submitted to the instance, rather than started as a LOCAL job. */
  boolean isOwn() {
    return folder.labels().containsKey(STARTED_BY);
  }

  /** Whether it takes checkpoints, and has stopped although nobody asked it to. */
  boolean died() {
    return endedUnasked() && !folder.stopRequested();
  }

  private boolean endedUnasked() {
    return folder.resumable() && (folder.suspended() || folder.status().state() == JobState.FAILED);
  }

  boolean isGivenUp() {
    return restarts().finalAttempt() == folder.attempt();
  }

  boolean awaitsRestart() {
    return isOwn() && died() && restarts().count() < maxRestarts && !isGivenUp();
  }

  Restarts restarts() {
    return restartsFile().read().orElse(Restarts.NONE);
  }

  RecordFile<Restarts> restartsFile() {
    return new RecordFile<>(folder.path().resolve("restarts.json"), Restarts.class);
  }

  RecordFile<Secrets> secretsFile() {
    return new RecordFile<>(folder.path().resolve("secrets.json"), Secrets.class);
  }
}
