package io.streamsbeam.engine.internal;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where a job keeps data on disk. The engine makes each folder when it first needs it.
 *
 * @param spill for data that does not fit the heap; deleted when the job starts and when it ends
 * @param checkpoints a job that finds a whole checkpoint here continues from it
 * @param origin where a job without a checkpoint of its own takes its state from; it is only read
 */
public record JobStorage(Path spill, Path checkpoints, @Nullable SavedState origin) {
  public JobStorage(Path spill, Path checkpoints) {
    this(spill, checkpoints, null);
  }
}
