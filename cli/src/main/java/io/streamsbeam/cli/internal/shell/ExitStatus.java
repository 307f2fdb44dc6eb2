package io.streamsbeam.cli.internal.shell;

import io.streamsbeam.sdk.StreamsException;

/** The exit statuses. Scripts depend on them. */
public final class ExitStatus {
  public static final int DONE = 0;
  public static final int FAILED = 1;
  public static final int BAD_INPUT = 2;
  public static final int SERVICE = 3;
  public static final int TIMED_OUT = 4;
  public static final int INTERRUPTED = 130;

  private ExitStatus() {}

  public static int of(StreamsException.Kind kind) {
    return switch (kind) {
      case FAILED -> FAILED;
      case INPUT -> BAD_INPUT;
      case SERVICE -> SERVICE;
      case TIMEOUT -> TIMED_OUT;
    };
  }
}
