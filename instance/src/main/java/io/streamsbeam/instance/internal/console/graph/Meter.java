package io.streamsbeam.instance.internal.console.graph;

import java.util.List;

/**
 * How to count the elements that cross a box's border: add what the takers take in to what the
 * givers put out. Both are positions in the plan.
 */
public record Meter(List<Integer> takers, List<Integer> givers) {
  /** Nothing crosses, or no sum of the steps' counts says how much. */
  public static final Meter NONE = new Meter(List.of(), List.of());
}
