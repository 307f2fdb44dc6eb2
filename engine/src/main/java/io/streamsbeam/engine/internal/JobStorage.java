package io.streamsbeam.engine.internal;

import java.nio.file.Path;

/**
 * Where a job keeps data on disk. The engine makes each folder when it first needs it.
 *
 * @param spill for data that does not fit the heap; deleted when the job starts and when it ends
 * @param checkpoints used when {@code checkpointMillis} is set; a job that finds a whole checkpoint
 *     here continues from it
 */
public record JobStorage(Path spill, Path checkpoints) {}
