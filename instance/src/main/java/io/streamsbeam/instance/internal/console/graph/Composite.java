package io.streamsbeam.instance.internal.console.graph;

import com.google.common.collect.Lists;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A box of the picture: one step, or the steps whose names start alike. A composite with a single
 * part adds nothing to look at, so it lends its name to that part.
 *
 * @param id stays the same for as long as the job exists
 * @param path the full name
 * @param label the name within the enclosing composite
 * @param steps the positions in the plan of all the steps inside
 * @param parts empty for a step
 */
record Composite(String id, String path, String label, List<Integer> steps, List<Composite> parts) {
  /** Slashes beyond this many stay in the label. */
  private static final int MAX_DEPTH = 32;

  /** More boxes than this side by side are folded into runs, so that any job can be drawn. */
  static final int MAX_PARTS = 300;

  private static final int RUN_LENGTH = 100;

  private record Name(int step, List<String> segments) {}

  /** The outermost boxes, in the plan's order. */
  static List<Composite> of(Plan plan) {
    List<Name> names = new ArrayList<>();
    for (Step step : plan.steps()) {
      names.add(new Name(names.size(), List.of(step.name().split("/", MAX_DEPTH))));
    }
    return group(names, 0);
  }

  private static List<Composite> group(List<Name> names, int depth) {
    Map<String, List<Name>> groups = new LinkedHashMap<>();
    for (Name name : names) {
      boolean ends = name.segments().size() == depth + 1;
      String key = ends ? "step " + name.step() : "composite " + name.segments().get(depth);
      groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(name);
    }
    List<Composite> boxes = groups.values().stream().map(members -> box(members, depth)).toList();
    return boxes.size() <= MAX_PARTS
        ? boxes
        : Lists.partition(boxes, Math.max(RUN_LENGTH, (int) Math.sqrt(boxes.size()))).stream()
            .map(Composite::run)
            .toList();
  }

  private static Composite run(List<Composite> parts) {
    Composite first = parts.get(0);
    Composite last = parts.get(parts.size() - 1);
    if (parts.size() == 1) {
      return first;
    }
    String name = firstName(first.label()) + " … " + firstName(last.label());
    return new Composite(
        "r" + first.id(),
        name,
        name,
        parts.stream().flatMap(part -> part.steps().stream()).toList(),
        parts);
  }

  private static String firstName(String label) {
    return label.split("/", 2)[0];
  }

  private static Composite box(List<Name> members, int depth) {
    Name first = members.get(0);
    boolean isStep = members.size() == 1;
    int end = isStep ? first.segments().size() : endOfCommonPart(members, depth + 1);
    return new Composite(
        isStep ? "s" + first.step() : "c" + first.step() + "-" + depth,
        String.join("/", first.segments().subList(0, end)),
        String.join("/", first.segments().subList(depth, end)),
        members.stream().map(Name::step).toList(),
        isStep ? List.of() : group(members, end));
  }

  private static int endOfCommonPart(List<Name> names, int from) {
    List<String> first = names.get(0).segments();
    for (int end = from; ; end++) {
      for (Name name : names) {
        if (name.segments().size() <= end + 1 || !name.segments().get(end).equals(first.get(end))) {
          return end;
        }
      }
    }
  }

  boolean isStep() {
    return parts.isEmpty();
  }
}
