package io.streamsbeam.engine.internal.watch;

import io.streamsbeam.engine.internal.StepMetric;
import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.Holdings;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.watch.StepTimes.Time;
import io.streamsbeam.plan.internal.StepVitals;
import io.streamsbeam.plan.internal.Vitals;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns the steps' counts into rates and shares, by comparing them with earlier readings. */
final class StepReports {
  private static final long LATELY_MILLIS = 10_000;

  /** A job none of whose steps takes this part of its channels' time is idle. */
  private static final double IDLE = 0.01;

  record Report(
      List<StepVitals> steps, @Nullable String slowest, Vitals.@Nullable Watermark watermark) {}

  private record Counts(long in, long out, Time time) {
    static final Counts NONE = new Counts(0, 0, Time.NONE);
  }

  private record Reading(long millis, Map<String, Counts> steps) {
    Counts of(String step) {
      return steps.getOrDefault(step, Counts.NONE);
    }

    long stepMillis() {
      return steps.values().stream().mapToLong(counts -> counts.time().millis()).sum();
    }
  }

  private final Map<String, StepProbe> probes = new LinkedHashMap<>();
  private final List<Operator> operators;
  private final Map<String, Long> droppedBefore = new HashMap<>();
  private final WatermarkTrail watermarks;
  private final boolean stream;
  private final Reading first;

  // Under the monitor.
  private final Deque<Reading> readings = new ArrayDeque<>();
  private final Map<String, Holdings> peaks = new HashMap<>();

  StepReports(
      List<StepProbe> steps, List<Channel> channels, List<StepMetric> restored, long startMillis) {
    steps.forEach(probe -> probes.put(probe.step().name(), probe));
    for (StepMetric metric : restored) {
      if (metric.namespace().equals(StepMetric.SYSTEM_NAMESPACE)
          && metric.name().equals(StepMetric.DROPPED_LATE)) {
        droppedBefore.put(metric.step(), (Long) metric.attempted());
      }
    }
    this.operators = channels.stream().flatMap(channel -> channel.operators().stream()).toList();
    this.stream = channels.stream().anyMatch(channel -> !channel.isBounded());
    this.watermarks = new WatermarkTrail(steps);
    this.first = new Reading(startMillis, Map.of());
    readings.add(first);
  }

  boolean isStream() {
    return stream;
  }

  synchronized Report take(
      long millis,
      boolean ended,
      Map<String, Time> times,
      Map<String, StepVitals.HotKey> hotKeys,
      List<Vitals.Stuck> stuck) {
    Reading now = read(millis, times);
    while (readings.size() > 1 && millis - readings.element().millis() > LATELY_MILLIS) {
      readings.remove();
    }
    Reading before = ended ? first : readings.element();
    readings.add(now);
    Map<String, Holdings> kept = holdings();
    double span = Math.max(1, now.millis() - before.millis());
    double all = Math.max(1, now.stepMillis());
    double allLately = Math.max(1, now.stepMillis() - before.stepMillis());
    List<StepVitals> steps = new ArrayList<>();
    String slowest = null;
    long most = 0;
    for (String name : now.steps().keySet()) {
      Counts counts = now.of(name);
      Counts earlier = before.of(name);
      StepProbe probe = probes.get(name);
      long lately = Math.max(0, counts.time().millis() - earlier.time().millis());
      Holdings holdings = (ended ? peaks : kept).getOrDefault(name, Holdings.NONE);
      StepVitals step =
          new StepVitals(
              name,
              counts.time().workingMillis(),
              counts.time().waitingMillis(),
              round(counts.time().millis() / all),
              round(Math.min(1, lately / allLately)),
              round(Math.min(1, lately / span / (probe == null ? 1 : probe.exits().size()))),
              round((counts.in() - earlier.in()) * 1000 / span),
              round((counts.out() - earlier.out()) * 1000 / span),
              probe == null ? 0 : droppedBefore.getOrDefault(name, 0L) + probe.droppedLate(),
              probe != null && probe.isSource(),
              probe == null ? null : probe.backlogElements(),
              probe == null ? null : probe.backlogBytes(),
              holdings.heapBytes(),
              holdings.diskBytes(),
              hotKeys.get(name));
      steps.add(step);
      long cost =
          awaitsInput(step)
              ? counts.time().workingMillis() - earlier.time().workingMillis()
              : lately;
      if (cost > most && cost >= IDLE * span) {
        most = cost;
        slowest = name;
      }
    }
    return new Report(steps, slowest, stream ? watermarks.lowest(millis, steps, stuck) : null);
  }

  /** A stream's source that polls waits for its input like any step, unless it has a backlog. */
  private boolean awaitsInput(StepVitals step) {
    return stream && step.source() && Objects.requireNonNullElse(step.backlogBytes(), 0L) == 0;
  }

  /** In the plan's order, and then the steps that only another process knows. */
  private Reading read(long millis, Map<String, Time> times) {
    Map<String, Counts> steps = new LinkedHashMap<>();
    probes.forEach(
        (name, probe) ->
            steps.put(
                name,
                new Counts(
                    probe.processed(), probe.submitted(), times.getOrDefault(name, Time.NONE))));
    times.forEach((name, time) -> steps.putIfAbsent(name, new Counts(0, 0, time)));
    return new Reading(millis, steps);
  }

  private Map<String, Holdings> holdings() {
    Map<String, Holdings> kept = new HashMap<>();
    for (Operator operator : operators) {
      kept.merge(
          operator.site().step(),
          operator.holdings(),
          (one, other) ->
              Holdings.kept(
                  one.heapBytes() + other.heapBytes(), one.diskBytes() + other.diskBytes()));
    }
    kept.forEach(
        (step, latest) ->
            peaks.merge(
                step,
                latest,
                (one, other) ->
                    Holdings.kept(
                        Math.max(one.heapBytes(), other.heapBytes()),
                        Math.max(one.diskBytes(), other.diskBytes()))));
    return kept;
  }

  private static double round(double value) {
    return Math.round(value * 1000) / 1000.0;
  }
}
