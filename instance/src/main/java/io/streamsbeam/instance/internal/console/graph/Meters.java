package io.streamsbeam.instance.internal.console.graph;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds the meters of a box. The engine counts by step, not by collection, and a collection may
 * have several readers, as a step may have several inputs and outputs.
 */
final class Meters {
  /** A step's count of what it takes in or puts out, which is the sum over these collections. */
  private record Count(int step, boolean taken, List<String> collections) {}

  private final List<Step> steps;

  /** The counts that include each collection. */
  private final ListMultimap<String, Count> counts = ArrayListMultimap.create();

  /** The steps that read each collection, as a side input too. */
  private final ListMultimap<String, Integer> readers = ArrayListMultimap.create();

  Meters(Plan plan) {
    this.steps = plan.steps();
    for (int position = 0; position < steps.size(); position++) {
      Step step = steps.get(position);
      for (Count count :
          List.of(
              new Count(position, true, mainInputs(step)),
              new Count(position, false, step.outputs()))) {
        count.collections().forEach(collection -> counts.put(collection, count));
      }
      for (Step.Input input : step.inputs()) {
        readers.put(input.collection(), position);
      }
    }
  }

  private static List<String> mainInputs(Step step) {
    return step.inputs().stream()
        .filter(input -> input.partitioning() != Step.Partitioning.BROADCAST)
        .map(Step.Input::collection)
        .toList();
  }

  Meter input(Composite box) {
    if (box.isStep()) {
      return mainInputs(steps.get(box.steps().get(0))).isEmpty()
          ? Meter.NONE
          : new Meter(box.steps(), List.of());
    }
    Set<String> entering = new LinkedHashSet<>();
    box.steps().forEach(step -> entering.addAll(mainInputs(steps.get(step))));
    box.steps().forEach(step -> steps.get(step).outputs().forEach(entering::remove));
    return meter(entering, Set.copyOf(box.steps()));
  }

  /** A step shows even the output that nobody reads. */
  Meter output(Composite box) {
    if (box.isStep()) {
      return new Meter(List.of(), box.steps());
    }
    Set<Integer> inside = Set.copyOf(box.steps());
    Set<String> leaving = new LinkedHashSet<>();
    box.steps().forEach(step -> leaving.addAll(steps.get(step).outputs()));
    leaving.removeIf(collection -> inside.containsAll(readers.get(collection)));
    return meter(leaving, inside);
  }

  /** Counts each collection once and no other, inside the box where it can. */
  private Meter meter(Set<String> collections, Set<Integer> inside) {
    List<Count> candidates =
        collections.stream()
            .flatMap(collection -> counts.get(collection).stream())
            .distinct()
            .filter(count -> Set.copyOf(count.collections()).size() == count.collections().size())
            .sorted(
                Comparator.comparing((Count count) -> !inside.contains(count.step()))
                    .thenComparing(count -> -count.collections().size()))
            .toList();
    Set<String> left = new HashSet<>(collections);
    var meter = new Meter(new ArrayList<>(), new ArrayList<>());
    for (Count count : candidates) {
      if (left.containsAll(count.collections())) {
        count.collections().forEach(left::remove);
        (count.taken() ? meter.takers() : meter.givers()).add(count.step());
      }
    }
    return left.isEmpty() ? meter : Meter.NONE;
  }
}
