package io.streamsbeam.store.internal;

import java.nio.file.Path;

/** Reads checkpoints, which takes the engine. Found with {@link java.util.ServiceLoader}. */
public interface CheckpointExport {
  /** Writes the last checkpoint of a job that does not run as a savepoint. */
  void export(JobFolder job, Path savepoint);
}
