package io.streamsbeam.sdk.internal;

import io.streamsbeam.base.internal.TraceLevel;
import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/**
 * A tracing option, parsed.
 *
 * @param overall for every logger that {@code byLogger} does not cover
 * @param byLogger by the name of a logger, which stands for those below it too
 */
public record TraceLevels(TraceLevel overall, Map<String, TraceLevel> byLogger) {
  public static final String RUNNER = "io.streamsbeam";
  private static final String STREAMS = "io.streamsbeam.context";
  private static final String BEAM = "org.apache.beam";
  private static final Map<String, String> COMPONENTS =
      new TreeMap<>(Map.of("Runner", RUNNER, "Streams", STREAMS, "Beam", BEAM));

  public static final TraceLevels TRANSLATION =
      new TraceLevels(
          TraceLevel.INFO,
          Map.of(RUNNER, TraceLevel.INFO, STREAMS, TraceLevel.WARN, BEAM, TraceLevel.WARN));
  private static final TraceLevels RUNTIME = new TraceLevels(TraceLevel.WARN, Map.of());

  public TraceLevels {
    byLogger = Map.copyOf(byLogger);
  }

  /** The levels while the pipeline is built and submitted. */
  public static TraceLevels translation(PipelineOptions options) {
    StreamsPipelineOptions given = options.as(StreamsPipelineOptions.class);
    return overridden(parse(given.getTraceTranslation(), "--traceTranslation", TRANSLATION), given);
  }

  /** The levels while the job runs. */
  public static TraceLevels runtime(PipelineOptions options) {
    StreamsPipelineOptions given = options.as(StreamsPipelineOptions.class);
    return overridden(parse(given.getTraceRuntime(), "--traceRuntime", RUNTIME), given);
  }

  private static TraceLevels overridden(TraceLevels levels, StreamsPipelineOptions options) {
    String all = UserText.given(options.getTracingLevel());
    return all == null ? levels : new TraceLevels(level(all, "--tracingLevel"), Map.of());
  }

  /** One level, also by the names that other loggers have for it. */
  public static TraceLevel level(String text, String what) {
    return UserText.strip(text).equalsIgnoreCase("warning")
        ? TraceLevel.WARN
        : UserChoice.parse(text, TraceLevel.class, what);
  }

  private static TraceLevels parse(@Nullable String text, String option, TraceLevels defaults) {
    Map<String, TraceLevel> given = new HashMap<>();
    for (String entry : Objects.requireNonNullElse(text, "").split(",", -1)) {
      if (UserText.given(entry) != null) {
        int equals = entry.indexOf('=');
        String name = equals < 0 ? "" : UserText.strip(entry.substring(0, equals));
        String logger = equals < 0 ? "" : logger(name, option);
        TraceLevel level = level(entry.substring(equals + 1), "A level in " + option);
        TraceLevel earlier = given.put(logger, level);
        if (earlier != null && earlier != level) {
          throw StreamsException.input(
              "%s gives %s both %s and %s. Keep one of the two."
                  .formatted(option, equals < 0 ? "all loggers" : name, earlier, level));
        }
      }
    }
    TraceLevel all = given.remove("");
    TraceLevels base = all == null ? defaults : new TraceLevels(all, Map.of());
    Map<String, TraceLevel> byLogger = new HashMap<>(base.byLogger);
    if (given.containsKey(RUNNER)) {
      // The contexts' loggers lie below the runner's, but are a component of their own.
      byLogger.putIfAbsent(STREAMS, base.overall);
    }
    byLogger.putAll(given);
    return new TraceLevels(base.overall, byLogger);
  }

  private static String logger(String name, String option) {
    Optional<String> component = UserChoice.find(name, COMPONENTS.keySet()).map(COMPONENTS::get);
    if (component.isPresent()) {
      return component.get();
    }
    if (name.contains(".") && name.matches("\\p{L}[\\p{L}\\p{N}_$.-]*")) {
      return name.replaceFirst("\\.$", "");
    }
    String suggestion = UserChoice.suggestion(name, COMPONENTS.keySet());
    throw StreamsException.input(
        ("%s has no component %s.%s Choose from %s, or give a package or class with a dot in it or"
                + " after it, as in com.example=DEBUG.")
            .formatted(
                option, UserText.quote(name), suggestion, String.join(", ", COMPONENTS.keySet())));
  }
}
