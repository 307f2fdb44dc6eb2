package io.streamsbeam.engine.internal;

import org.jspecify.annotations.Nullable;

/** How a job ended. The failure is null unless the state is {@code FAILED}. */
public record Outcome(State state, @Nullable Failure failure) {
  public enum State {
    DONE,
    FAILED,
    CANCELLED,
    /** It was asked to stop, and its last checkpoint holds all that it has done. */
    STOPPED
  }

  /**
   * Why a job failed.
   *
   * @param step the full name of the step that failed, if one did
   * @param trace the user's exception with their own frames and its causes; may be empty
   */
  public record Failure(
      @Nullable String step, String message, String trace, @Nullable Throwable cause) {}
}
