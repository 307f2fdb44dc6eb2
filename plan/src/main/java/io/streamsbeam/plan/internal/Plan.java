package io.streamsbeam.plan.internal;

import java.util.List;

/**
 * A job as it runs. Steps and nodes each come after those whose output they read.
 *
 * @param stages by their numbers; like the nodes, none in a plan that the first release stored
 */
public record Plan(List<Step> steps, List<Stage> stages, List<Node> nodes) {
  public Plan {
    steps = List.copyOf(steps);
    stages = List.copyOf(stages);
    nodes = List.copyOf(nodes);
  }

  public Plan(List<Step> steps) {
    this(steps, List.of(), List.of());
  }
}
