package io.streamsbeam.context.flink.internal.worker;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.TraceLevel;
import io.streamsbeam.sdk.internal.TraceLevels;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A job's trace levels on a task manager. Its loggers serve the cluster and other jobs too, so they
 * are only ever made to say more, and only while the job is there.
 */
final class RaisedLevels implements AutoCloseable {
  /** The loggers of the cluster, and of libraries that would log requests and their secrets. */
  private static final List<String> UNCHANGED =
      List.of(
          "org.apache.flink",
          "org.apache.pekko",
          "org.apache.beam.vendor",
          "io.streamsbeam.shaded",
          "sun",
          "jdk",
          "java",
          "javax");

  private final LogSystem system;
  private final Map<String, TraceLevel> before = new HashMap<>();

  RaisedLevels(TraceLevels wanted, LogSystem system) {
    this.system = system;
    Map<String, TraceLevel> levels = new HashMap<>(wanted.byLogger());
    if (saysMore(wanted.overall(), system.level(""))) {
      UNCHANGED.forEach(logger -> system.setLevel(logger, system.level(logger)));
      levels.put("", wanted.overall());
    }
    levels.forEach(
        (logger, level) -> {
          if (saysMore(level, system.level(logger))) {
            before.put(logger, system.level(logger));
          }
        });
    before.keySet().forEach(logger -> system.setLevel(logger, requireNonNull(levels.get(logger))));
  }

  private static boolean saysMore(TraceLevel level, TraceLevel other) {
    return level.compareTo(other) > 0;
  }

  /** Of jobs that overlap, the first one knows the cluster's own level, whichever ends last. */
  @Override
  public void close() {
    before.forEach(
        (logger, level) -> {
          if (saysMore(system.level(logger), level)) {
            system.setLevel(logger, level);
          }
        });
  }
}
