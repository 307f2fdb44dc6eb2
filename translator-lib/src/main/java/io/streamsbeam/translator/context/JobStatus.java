package io.streamsbeam.translator.context;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A job at one moment.
 *
 * @param context the name of the context that runs it
 * @param ended null while it runs, or when the context does not tell
 * @param failure why it failed; null in every other state
 */
public record JobStatus(
    String id,
    String name,
    String context,
    JobState state,
    Instant submitted,
    @Nullable Instant ended,
    @Nullable JobFailure failure) {}
