package io.streamsbeam.engine.internal;

import org.jspecify.annotations.Nullable;

/**
 * The user's options that the engine itself heeds.
 *
 * @param bundleSize null, like {@code bundleMillis}, where the user left it to the engine
 * @param checkpointMillis 0 if the job takes no checkpoints
 * @param showsElements whether failures, hot keys and samples may show users' data
 */
public record EngineSettings(
    @Nullable Integer bundleSize,
    @Nullable Long bundleMillis,
    long checkpointMillis,
    boolean enforcesImmutability,
    boolean enforcesEncodability,
    boolean showsElements) {}
