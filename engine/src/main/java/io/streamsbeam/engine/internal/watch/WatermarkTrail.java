package io.streamsbeam.engine.internal.watch;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.plan.internal.StepVitals;
import io.streamsbeam.plan.internal.Vitals;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds the step that holds a job's watermark. Every step trails its producers by a bundle or so.
 * One holds only if it has yet to pass on what they offered it seconds ago; else they are to blame.
 */
final class WatermarkTrail {
  private static final long PATIENCE_MILLIS = 2000;

  /** The output watermarks, by the steps' ids. */
  private record Marks(long millis, Map<String, Long> outputs) {
    long of(String step) {
      return outputs.getOrDefault(step, EventTime.END);
    }
  }

  private final Map<String, StepProbe> byId = new LinkedHashMap<>();
  private final Deque<Marks> history = new ArrayDeque<>();

  WatermarkTrail(List<StepProbe> steps) {
    steps.forEach(probe -> byId.put(probe.step().id(), probe));
  }

  /** Null once all input has ended. */
  Vitals.@Nullable Watermark lowest(long millis, List<StepVitals> steps, List<Vitals.Stuck> stuck) {
    Marks now = new Marks(millis, new HashMap<>());
    byId.forEach((id, probe) -> now.outputs().put(id, probe.outputWatermark()));
    Marks earlier = advanceTo(now);
    String lowest = byId.keySet().stream().min(Comparator.comparingLong(now::of)).orElse(null);
    if (lowest == null || now.of(lowest) == EventTime.END) {
      return null;
    }
    long time = now.of(lowest);
    // A stuck step stops the steps before it too, which would else be blamed.
    Set<String> atLowest = names(probe -> now.of(probe.step().id()) == time);
    String holder =
        stuck.stream()
            .map(Vitals.Stuck::step)
            .filter(atLowest::contains)
            .findFirst()
            .orElseGet(() -> holder(requireNonNull(byId.get(lowest)), now, earlier, steps));
    return time == EventTime.START
        ? new Vitals.Watermark(null, null, holder)
        : new Vitals.Watermark(time, Math.max(0, System.currentTimeMillis() - time), holder);
  }

  /** Returns the latest marks that are old enough, or else the oldest. */
  private Marks advanceTo(Marks now) {
    history.add(now);
    Marks earlier = history.remove();
    while (!history.isEmpty() && now.millis() - history.element().millis() >= PATIENCE_MILLIS) {
      earlier = history.remove();
    }
    history.addFirst(earlier);
    return earlier;
  }

  private String holder(StepProbe lowest, Marks now, Marks earlier, List<StepVitals> steps) {
    StepProbe probe = lowest;

    while (true) {
      List<String> producers =
          probe.step().inputs().stream()
              .filter(input -> input.partitioning() != Step.Partitioning.BROADCAST)
              .map(Step.Input::producer)
              .filter(byId::containsKey)
              .toList();
      if (producers.isEmpty()) {
        return probe.step().name();
      }
      long offered = producers.stream().mapToLong(earlier::of).min().orElseThrow();
      if (now.of(probe.step().id()) < offered) {
        return probe.inputWatermark() < offered
            ? busiestBeside(probe.step(), steps)
            : probe.step().name();
      }
      probe =
          requireNonNull(byId.get(Collections.min(producers, Comparator.comparingLong(now::of))));
    }
  }

  /** A watermark that waits in a queue waits for the slowest of the steps that share its thread. */
  private String busiestBeside(Step head, List<StepVitals> steps) {
    Set<String> fused = names(probe -> probe.step().stage() == head.stage());
    return steps.stream()
        .filter(step -> step.busy() > 0 && fused.contains(step.name()))
        .max(Comparator.comparingDouble(StepVitals::busy))
        .map(StepVitals::name)
        .orElse(head.name());
  }

  private Set<String> names(Predicate<StepProbe> chosen) {
    return byId.values().stream()
        .filter(chosen)
        .map(probe -> probe.step().name())
        .collect(Collectors.toSet());
  }
}
