package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.Outcome;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.apache.beam.sdk.util.UserCodeException;
import org.jspecify.annotations.Nullable;

/** Describes a failure to the user: their own exception and frames, without the engine's. */
public final class UserFrames {
  private static final int MOST_FRAMES = 40;
  private static final String ENGINE_PACKAGE = "io.streamsbeam.engine.internal.";

  private UserFrames() {}

  static Outcome.Failure describe(@Nullable String step, Throwable thrown) {
    Throwable cause = thrown;
    while (cause instanceof UserCodeException && cause.getCause() != null) {
      cause = cause.getCause();
    }
    // A file system has to wrap its message in an IOException.
    if (cause instanceof IOException && cause.getCause() instanceof StreamsException ours) {
      cause = ours;
    }
    if (cause instanceof StreamsException) {
      return new Outcome.Failure(step, String.valueOf(cause.getMessage()), "", cause);
    }
    return new Outcome.Failure(step, cause.toString(), trace(cause), cause);
  }

  /** The frames above the engine's own. */
  public static String frames(StackTraceElement[] frames) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < Math.min(frames.length, MOST_FRAMES); i++) {
      String owner = frames[i].getClassName();
      if (owner.contains("$DoFnInvoker") || owner.contains("$OnTimerInvoker")) {
        break;
      }
      if (!owner.startsWith(ENGINE_PACKAGE)) {
        text.append("\n\tat ").append(frames[i]);
      } else if (text.length() > 0 && !isCalledByUser(frames, i)) {
        break;
      }
    }
    return text.toString();
  }

  /** Whether a DoFn called the engine here, as it does to output, before any operator took over. */
  private static boolean isCalledByUser(StackTraceElement[] frames, int from) {
    for (int i = from; i < frames.length; i++) {
      String owner = frames[i].getClassName();
      if (!owner.startsWith(ENGINE_PACKAGE)) {
        return true;
      } else if (owner.equals(Operator.class.getName()) || owner.equals(Channel.class.getName())) {
        return false;
      }
    }
    return false;
  }

  private static String trace(Throwable thrown) {
    StringBuilder text = new StringBuilder();
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Throwable cause = thrown; cause != null && seen.add(cause); cause = cause.getCause()) {
      text.append(seen.size() == 1 ? "" : "\nCaused by: ").append(cause);
      text.append(frames(cause.getStackTrace()));
    }
    return text.toString();
  }
}
