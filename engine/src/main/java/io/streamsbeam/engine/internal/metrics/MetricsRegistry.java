package io.streamsbeam.engine.internal.metrics;

import io.streamsbeam.engine.internal.StepMetric;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import org.apache.beam.runners.core.metrics.GaugeData;
import org.apache.beam.sdk.metrics.MetricName;
import org.joda.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gathers a job's metrics from its channels. Any thread may ask for them. */
public final class MetricsRegistry {
  /** The most metrics that an application may keep, counted by step and name. */
  public static final int MAX_USER_METRICS = 100_000;

  private static final Logger LOG = LoggerFactory.getLogger(MetricsRegistry.class);

  /** How the readings of a step's channels add up to one system metric. */
  public enum Total {
    GAUGE_SUM,
    GAUGE_MIN
  }

  private record Named(String step, MetricName name) {}

  private record Reading(String step, String name, Total total, Supplier<LongStream> values) {}

  private record Identity(String step, String namespace, String name, Class<?> kind) {}

  private final Set<Named> admitted = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean warned = new AtomicBoolean();
  private final Queue<UserMetrics> containers = new ConcurrentLinkedQueue<>();

  /** Those that belong to no operator, and so to no channel's part of a checkpoint. */
  private final Queue<UserMetrics> loose = new ConcurrentLinkedQueue<>();

  private final Queue<Reading> readings = new ConcurrentLinkedQueue<>();

  /** Set before the channels start. */
  private volatile List<StepMetric> restored = List.of();

  public UserMetrics newContainer(String step) {
    UserMetrics container = new UserMetrics(step, this);
    containers.add(container);
    return container;
  }

  public UserMetrics newLooseContainer(String step) {
    UserMetrics container = newContainer(step);
    loose.add(container);
    return container;
  }

  /**
   * Adds a gauge of the engine's. The function reads fields of other threads, so it may lag a
   * little.
   */
  public <T> void addSystem(
      String step, String name, Total total, List<T> parts, ToLongFunction<T> value) {
    readings.add(new Reading(step, name, total, () -> parts.stream().mapToLong(value)));
  }

  /** What a checkpoint stores: all but the engine's own gauges, which start afresh. */
  public List<StepMetric> lasting(List<StepMetric> ofOperators) {
    List<StepMetric> all = new ArrayList<>(restored);
    all.addAll(ofOperators);
    loose.forEach(container -> container.report(all::add));
    return totals(all);
  }

  /** Counts on from the metrics of a checkpoint. */
  public void restore(List<StepMetric> earlier) {
    restored = earlier;
  }

  public List<StepMetric> snapshot() {
    List<StepMetric> all = new ArrayList<>(restored);
    containers.forEach(container -> container.report(all::add));
    long now = System.currentTimeMillis();
    readings.forEach(reading -> all.add(read(reading, now)));
    return totals(all);
  }

  private static List<StepMetric> totals(List<StepMetric> parts) {
    Map<Identity, StepMetric> totals = new LinkedHashMap<>();
    for (StepMetric part : parts) {
      totals.merge(
          new Identity(part.step(), part.namespace(), part.name(), part.attempted().getClass()),
          part,
          MetricsRegistry::sum);
    }
    return List.copyOf(totals.values());
  }

  boolean admits(String step, MetricName name) {
    Named named = new Named(step, name);
    if (admitted.size() < MAX_USER_METRICS) {
      admitted.add(named);
      return true;
    }
    boolean known = admitted.contains(named);
    if (!known && !warned.getAndSet(true)) {
      LOG.warn(
          "The job has {} metrics, which is the limit. Further ones are dropped, starting with"
              + " {}::{} of the step '{}'.",
          MAX_USER_METRICS,
          name.getNamespace(),
          name.getName(),
          step);
    }
    return known;
  }

  private static StepMetric read(Reading reading, long now) {
    LongStream values = reading.values().get();
    Object value =
        switch (reading.total()) {
          case GAUGE_SUM -> GaugeData.create(values.sum(), Instant.ofEpochMilli(now));
          case GAUGE_MIN -> GaugeData.create(values.min().orElseThrow(), Instant.ofEpochMilli(now));
        };
    return new StepMetric(
        reading.step(), StepMetric.SYSTEM_NAMESPACE, reading.name(), value, value);
  }

  private static StepMetric sum(StepMetric one, StepMetric other) {
    return new StepMetric(
        one.step(),
        one.namespace(),
        one.name(),
        MetricData.sum(one.attempted(), other.attempted()),
        MetricData.sum(one.committed(), other.committed()));
  }
}
