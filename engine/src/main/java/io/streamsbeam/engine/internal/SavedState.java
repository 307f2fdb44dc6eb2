package io.streamsbeam.engine.internal;

import io.streamsbeam.plan.internal.JobGraph;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The state of another job, whose code may differ.
 *
 * @param folder a savepoint, or that job's folder of checkpoints
 * @param nameMapping the new names of renamed transforms, by their old ones
 * @param dropState whether state that no step claims may be left behind
 * @param format1Graph that job's graph, which a checkpoint of format 1 does not hold
 */
public record SavedState(
    Path folder,
    Map<String, String> nameMapping,
    boolean dropState,
    @Nullable JobGraph format1Graph) {}
