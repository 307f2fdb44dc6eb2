package io.streamsbeam.sdk;

import org.jspecify.annotations.Nullable;

/**
 * A fault whose message is meant for the user: one or two lines that say what was wrong, with which
 * value, and what to do.
 */
public final class StreamsException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Whose fault it is. The command line maps each kind to an exit status. */
  public enum Kind {
    /** The application or its job failed. */
    FAILED,
    /** Bad usage or input. */
    INPUT,
    /** A service was unreachable or refused. */
    SERVICE,
    /** A time limit ran out. */
    TIMEOUT
  }

  private final Kind kind;

  public StreamsException(Kind kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  public static StreamsException input(String message) {
    return new StreamsException(Kind.INPUT, message, null);
  }

  public static StreamsException input(String message, Throwable cause) {
    return new StreamsException(Kind.INPUT, message, cause);
  }

  public static StreamsException service(String message) {
    return new StreamsException(Kind.SERVICE, message, null);
  }

  public static StreamsException service(String message, Throwable cause) {
    return new StreamsException(Kind.SERVICE, message, cause);
  }

  public Kind kind() {
    return kind;
  }
}
