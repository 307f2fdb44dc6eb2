package io.streamsbeam.translator.internal;

import io.streamsbeam.base.internal.LogFormat;
import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.base.internal.TraceLevel;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.TraceLevels;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.logging.ConsoleHandler;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/**
 * Sets this JVM's log levels. Those of translation hold whenever no job runs in it, so that what
 * {@code main} logs after its job is not lost.
 */
public final class Logging {
  /** The loggers whose level is ours. The logging system would forget any that nobody holds. */
  private static final List<Logger> CONFIGURED = new ArrayList<>();

  private static final Logger FILE_SINK = Logger.getLogger("org.apache.beam.sdk.io.FileBasedSink");

  private static final String LOG4J = "org/apache/logging/log4j/core/Logger.class";

  private static @Nullable TraceLevels translation;
  private static int runningJobs;
  private static boolean streamsHeld;

  /** Puts back the levels that the application's Logback had before an option changed them. */
  private static final Deque<Runnable> UNDO = new ArrayDeque<>();

  private Logging() {}

  /** For what is logged before the options are known. */
  public static synchronized void useDefaults() {
    if (!streamsHeld && Logging.class.getClassLoader().getResource(LOG4J) != null) {
      // Log4j writes to the stream that it finds when it starts, so a later tap would miss it.
      streamsHeld = true;
      // Our own console handler must get the stream that is not tapped.
      var unused = Logger.getLogger("").getHandlers();
      StandardStreams.hold();
    }
    if (translation == null && runningJobs == 0 && !hasOwnConfiguration()) {
      apply(TraceLevels.TRANSLATION);
    }
  }

  /** Applies the levels of translation. */
  public static synchronized void translating(PipelineOptions options) {
    TraceLevels levels = TraceLevels.translation(options);
    Logback.ifInUse().ifPresent(Logback::quietenRunner);
    translation = isLeftToUser(options) ? null : levels;
    if (translation != null && runningJobs == 0) {
      apply(levels);
    }
  }

  public static synchronized void jobStarts(PipelineOptions options) {
    runningJobs++;
    StreamsPipelineOptions given = options.as(StreamsPipelineOptions.class);
    TraceLevels levels = TraceLevels.runtime(options);
    boolean asked =
        UserText.given(given.getTracingLevel()) != null
            || UserText.given(given.getTraceRuntime()) != null;
    if (!isLeftToUser(options)) {
      HiddenInfo.stopWatching();
      apply(asked ? levels : HiddenInfo.watch(levels));
    }
    Logback.ifInUse()
        .ifPresent(
            logback -> {
              logback.copyToJobLogs();
              if (asked) {
                UNDO.push(logback.setLevel("", levels.overall()));
                UNDO.push(logback.setLevel(TraceLevels.RUNNER, levels.overall()));
                levels
                    .byLogger()
                    .forEach((name, level) -> UNDO.push(logback.setLevel(name, level)));
              }
            });
  }

  public static synchronized void jobEnded() {
    runningJobs = Math.max(0, runningJobs - 1);
    if (runningJobs == 0) {
      HiddenInfo.stopWatching();
      while (!UNDO.isEmpty()) {
        UNDO.pop().run();
      }
    }
    if (translation != null && runningJobs == 0) {
      apply(translation);
    }
  }

  /** Whether a handler is to write this record. */
  public static boolean shows(LogRecord record) {
    return HiddenInfo.shows(record);
  }

  private static boolean isLeftToUser(PipelineOptions options) {
    StreamsPipelineOptions given = options.as(StreamsPipelineOptions.class);
    return hasOwnConfiguration()
        && given.getTracingLevel() == null
        && given.getTraceTranslation() == null
        && given.getTraceRuntime() == null;
  }

  private static boolean hasOwnConfiguration() {
    return System.getProperty("java.util.logging.config.file") != null
        || System.getProperty("java.util.logging.config.class") != null;
  }

  private static void apply(TraceLevels levels) {
    Logger root = Logger.getLogger("");
    for (Handler handler : root.getHandlers()) {
      if (handler instanceof ConsoleHandler) {
        handler.setLevel(java.util.logging.Level.ALL);
        if (handler.getFilter() == null) {
          handler.setFilter(Logging::shows);
        }
        if (handler.getFormatter() instanceof SimpleFormatter && !hasOwnConfiguration()) {
          handler.setFormatter(new ConsoleFormat());
        }
      }
      Formatter form = Objects.requireNonNullElseGet(handler.getFormatter(), LogFormat::new);
      handler.setFormatter(
          form instanceof LogFormat || form instanceof Redacting ? form : new Redacting(form));
    }
    // Beam warns of this after each flawless write, which has left no temporary file to match.
    FILE_SINK.setFilter(
        record ->
            !String.valueOf(record.getMessage()).startsWith("Failed to match temporary files"));
    CONFIGURED.forEach(logger -> logger.setLevel(null));
    CONFIGURED.clear();
    root.setLevel(levels.overall().threshold());
    levels
        .byLogger()
        .forEach(
            (name, level) -> {
              Logger logger = Logger.getLogger(name);
              logger.setLevel(level.threshold());
              CONFIGURED.add(logger);
            });
  }

  /** Makes a handler write no secret, in whatever form it has. */
  private static final class Redacting extends Formatter {
    private final Formatter form;

    Redacting(Formatter form) {
      this.form = form;
    }

    @Override
    public String format(LogRecord record) {
      return Redactor.clean(form.format(record));
    }
  }

  /** The runner's warnings are messages to the user, who needs neither time nor logger. */
  private static final class ConsoleFormat extends Formatter {
    private final LogFormat line = new LogFormat();

    @Override
    public String format(LogRecord record) {
      boolean message =
          TraceLevel.of(record.getLevel()) == TraceLevel.WARN
              && record.getThrown() == null
              && String.valueOf(record.getLoggerName()).startsWith(TraceLevels.RUNNER + ".");
      return message ? "warning: " + formatMessage(record) + "\n" : line.format(record);
    }
  }
}
