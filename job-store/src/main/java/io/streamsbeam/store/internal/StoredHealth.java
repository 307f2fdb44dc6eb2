package io.streamsbeam.store.internal;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.RecordJson;
import io.streamsbeam.plan.internal.Vitals;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.internal.JobHealth;
import io.streamsbeam.translator.internal.JobHealth.LastFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A job's health in its folder: the latest vitals, and the failure of an earlier attempt. */
public record StoredHealth(JobFolder job) {
  private Path vitals() {
    return job.path().resolve("vitals.json");
  }

  private Path failure() {
    return job.path().resolve("failure.json");
  }

  /** They are replaced too often to be synced each time. */
  public void store(Vitals latest) throws IOException {
    AtomicFile.writeTextUnsynced(vitals(), StoredJson.text(RecordJson.toJson(latest)));
  }

  /** Keeps the failure of an attempt that another is about to replace, if it had one. */
  public void keepFailureOf(Attempt attempt) throws IOException {
    LastFailure failure = failureOf(attempt);
    if (failure != null) {
      StoredJson.write(failure(), RecordJson.toJson(failure));
    }
  }

  /** The job's health, with vitals that the caller has at hand. */
  public JobHealth with(@Nullable Vitals vitals) {
    Attempt attempt = job.current();
    LastFailure failure = failureOf(attempt);
    boolean restartsItself = attempt.state() == JobState.STARTING && !attempt.unstarted();
    return new JobHealth(
        attempt.number(),
        restartsItself || job.awaitsRestart(),
        failure == null ? read(failure(), LastFailure.class) : failure,
        vitals == null || attempt.state() == JobState.RUNNING ? vitals : vitals.atRest());
  }

  JobHealth read() {
    return with(read(vitals(), Vitals.class));
  }

  private <T extends Record> @Nullable T read(Path file, Class<T> type) {
    try {
      // A power cut can leave a file that was not synced empty.
      boolean none = !Files.exists(file) || Files.size(file) == 0;
      return none ? null : StoredJson.read(file, json -> RecordJson.read(json, type));
    } catch (IOException e) {
      throw job.files().unusable(e);
    }
  }

  private static @Nullable LastFailure failureOf(Attempt attempt) {
    JobFailure failure = attempt.failure();
    Instant ended = attempt.ended();
    return failure == null || ended == null
        ? null
        : LastFailure.of(attempt.number(), ended.toEpochMilli(), failure);
  }
}
