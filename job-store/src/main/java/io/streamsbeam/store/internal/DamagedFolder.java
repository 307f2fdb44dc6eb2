package io.streamsbeam.store.internal;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * A job's folder whose records are damaged or gone.
 *
 * @param changed when it was last written
 */
public record DamagedFolder(JobFiles files, Instant changed) {
  /** A folder that is being made has no record for a moment. */
  private static final Duration MAKING = Duration.ofSeconds(2);

  /** Empty if it is whole, is in use, or merely has a later format. */
  static Optional<DamagedFolder> at(JobFiles files) {
    try {
      Instant changed = Files.getLastModifiedTime(files.folder()).toInstant();
      return isDamaged(files, changed) && !files.isLocked()
          ? Optional.of(new DamagedFolder(files, changed))
          : Optional.empty();
    } catch (IOException goneOrForbidden) {
      return Optional.empty();
    }
  }

  private static boolean isDamaged(JobFiles files, Instant changed) {
    try {
      return JobFolder.open(files.folder()).isEmpty()
          && (Files.exists(files.startLock()) || changed.plus(MAKING).isBefore(Instant.now()));
    } catch (StreamsException e) {
      return e.getCause() instanceof StoredJson.Damage;
    }
  }

  public String id() {
    return UserPaths.fileName(files.folder());
  }

  /** All that can be said of its job. */
  public JobStatus status() {
    return new JobStatus(
        id(),
        "(damaged)",
        JobFolder.CONTEXT,
        JobState.FAILED,
        changed,
        changed,
        new JobFailure(null, "Its folder is damaged.", "", null));
  }

  public void remove() {
    try {
      files.delete();
    } catch (IOException e) {
      throw files.unusable(e);
    }
  }
}
