package io.streamsbeam.translator.internal;

import io.streamsbeam.base.internal.Notices;
import io.streamsbeam.base.internal.TraceLevel;
import io.streamsbeam.sdk.internal.TraceLevels;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/**
 * Tells the user, once in a JVM, that the default level of a running job has hidden a line. To
 * learn of that line, the root logger lets INFO pass until the first one comes.
 */
final class HiddenInfo {
  /** Beam, Flink, Kafka and Hadoop. Nobody misses their lines. */
  private static final String LIBRARIES = "org.apache";

  /** Where Beam's archetype puts a new user's code. */
  private static final String BEAM_STARTER = "org.apache.beam.examples";

  private static final AtomicBoolean TOLD = new AtomicBoolean();
  private static volatile boolean watching;

  private HiddenInfo() {}

  /** The levels to use for those of a job whose user has asked for none. */
  static TraceLevels watch(TraceLevels defaults) {
    watching = true;
    TraceLevel level = defaults.overall();
    return TOLD.get()
        ? defaults
        : new TraceLevels(
            TraceLevel.INFO,
            Map.of(TraceLevels.RUNNER, level, LIBRARIES, level, BEAM_STARTER, TraceLevel.INFO));
  }

  static void stopWatching() {
    watching = false;
  }

  /** False for a record that passed only so that it could be noticed. */
  static boolean shows(LogRecord record) {
    if (!watching || record.getLevel().intValue() >= Level.WARNING.intValue()) {
      return true;
    }
    Logger logger = Logger.getLogger(Objects.requireNonNullElse(record.getLoggerName(), ""));
    for (; logger.getParent() != null; logger = logger.getParent()) {
      if (logger.getName().equals(BEAM_STARTER)) {
        break;
      } else if (logger.getLevel() != null) {
        // The application has set this level itself.
        return true;
      }
    }
    if (!TOLD.getAndSet(true)) {
      Logger.getLogger("").setLevel(Level.WARNING);
      Logger.getLogger(BEAM_STARTER).setLevel(null);
      Notices.print(
          "%s logs at INFO, which is hidden while a job runs. To see it, add --traceRuntime=INFO."
              .formatted(record.getLoggerName()));
    }
    return false;
  }
}
