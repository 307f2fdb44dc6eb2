package io.streamsbeam.translator.internal.graph;

import java.util.List;

/** The steps that the engine runs, each after those whose output it reads. */
public record Plan(List<Step> steps) {
  public Plan {
    steps = List.copyOf(steps);
  }
}
