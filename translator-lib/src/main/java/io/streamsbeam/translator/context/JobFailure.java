package io.streamsbeam.translator.context;

import org.jspecify.annotations.Nullable;

/**
 * Why a job failed.
 *
 * @param step the full name of the step that failed, if one did
 * @param message the user's exception with its message, or our own explanation
 * @param trace the user's exception with their own frames and its causes; may be empty
 * @param cause the exception itself, in the process where it was thrown
 */
public record JobFailure(
    @Nullable String step, String message, String trace, @Nullable Throwable cause) {}
