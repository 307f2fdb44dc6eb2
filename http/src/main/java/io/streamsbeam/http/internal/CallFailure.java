package io.streamsbeam.http.internal;

import io.streamsbeam.sdk.StreamsException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Why one call failed. It has no cause of its own, since a library's exception may quote the
 * server, and so a secret. Callers meet it as the cause of a {@link StreamsException}.
 */
public final class CallFailure extends Exception {
  private static final long serialVersionUID = 1L;

  enum Outcome {
    /** The server did nothing, and might do it later. */
    NOT_DONE,
    /** The server may or may not have done it. */
    UNKNOWN,
    /** Trying again would end the same way. */
    FINAL
  }

  private final Outcome outcome;
  private final int status;
  private final String serverMessage;
  private final @Nullable Duration retryAfter;
  private final boolean timedOut;

  CallFailure(String message, Outcome outcome, boolean timedOut) {
    this(message, outcome, timedOut, 0, "", null);
  }

  CallFailure(
      String message,
      Outcome outcome,
      boolean timedOut,
      int status,
      String serverMessage,
      @Nullable Duration retryAfter) {
    super(message);
    this.outcome = outcome;
    this.timedOut = timedOut;
    this.status = status;
    this.serverMessage = serverMessage;
    this.retryAfter = retryAfter;
  }

  /** This failure, after an earlier attempt whose outcome is unknown. */
  CallFailure inDoubt() {
    return new CallFailure(
        getMessage(), Outcome.UNKNOWN, timedOut, status, serverMessage, retryAfter);
  }

  public static Optional<CallFailure> behind(StreamsException error) {
    return error.getCause() instanceof CallFailure failure
        ? Optional.of(failure)
        : Optional.empty();
  }

  /** Whether the error comes of a server that is away or busy, and may be back soon. */
  public static boolean isOutage(Throwable error) {
    Throwable cause = error.getCause();
    return error instanceof CallFailure failure
        ? failure.mayPass()
        : cause != null && isOutage(cause);
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }

  /** The HTTP status; 0 if no reply came. */
  public int status() {
    return status;
  }

  /** The server's own explanation, without secrets; may be empty. */
  public String serverMessage() {
    return serverMessage;
  }

  public boolean mayHaveTakenEffect() {
    return outcome == Outcome.UNKNOWN;
  }

  public boolean timedOut() {
    return timedOut;
  }

  boolean mayPass() {
    return outcome != Outcome.FINAL;
  }

  Optional<Duration> retryAfter() {
    return Optional.ofNullable(retryAfter);
  }
}
