package io.streamsbeam.store.internal;

import io.streamsbeam.store.internal.JobFiles.Request;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;

/**
 * Why the JVM is shutting down. It is read from the threads that asked for the shutdown, since a
 * library must not take over its application's signal handlers. A later cause outranks an earlier.
 */
public enum ExitCause {
  /** The application called {@code System.exit}, or its last thread ended. */
  APPLICATION,
  /** SIGTERM or SIGHUP. */
  TERMINATE,
  /** SIGINT: Ctrl-C. */
  INTERRUPT,
  /** A step of a job called {@code System.exit}, and so will never return. */
  STEP;

  /** For use in a shutdown hook. A signal that comes during the shutdown shows too. */
  public static ExitCause current() {
    return Thread.getAllStackTraces().entrySet().stream()
        .map(ExitCause::of)
        .max(Comparator.naturalOrder())
        .orElse(APPLICATION);
  }

  /**
   * What this asks of an attached job. One that ends by itself is let finish, if nobody objects.
   */
  public Optional<Request> request(boolean bounded) {
    if (this == APPLICATION && bounded) {
      return Optional.empty();
    }
    return Optional.of(this == INTERRUPT ? Request.CANCEL : Request.SUSPEND);
  }

  private static ExitCause of(Map.Entry<Thread, StackTraceElement[]> thread) {
    return switch (thread.getKey().getName()) {
      case "SIGINT handler" -> INTERRUPT;
      case "SIGTERM handler", "SIGHUP handler" -> TERMINATE;
      default ->
          runs(thread.getValue(), "java.lang.Shutdown")
                  && runs(thread.getValue(), "io.streamsbeam.engine.")
              ? STEP
              : APPLICATION;
    };
  }

  private static boolean runs(StackTraceElement[] stack, String classPrefix) {
    return Arrays.stream(stack).anyMatch(frame -> frame.getClassName().startsWith(classPrefix));
  }
}
