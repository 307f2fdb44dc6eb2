package io.streamsbeam.context.local.internal.host;

import io.streamsbeam.engine.internal.Savepoints;
import io.streamsbeam.store.internal.CheckpointExport;
import io.streamsbeam.store.internal.JobFolder;
import java.nio.file.Path;

/** Lends the engine's reading of checkpoints to the job store. */
public final class EngineExport implements CheckpointExport {
  @Override
  public void export(JobFolder job, Path savepoint) {
    Savepoints.export(
        job.files().checkpoints(),
        job.isOfFirstRelease() ? job.graph().orElse(null) : null,
        savepoint);
  }
}
