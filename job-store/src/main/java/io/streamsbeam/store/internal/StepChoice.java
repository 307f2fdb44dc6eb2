package io.streamsbeam.store.internal;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.StreamsException;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.beam.sdk.metrics.MetricFiltering;

/** Finds the step that a user means. */
final class StepChoice {
  private static final int MOST_LISTED = 20;

  private StepChoice() {}

  /**
   * A composite stands for its last step. Any other part of a path must belong to one step only.
   */
  static String find(String typed, Plan plan) {
    List<String> all = plan.steps().stream().map(Step::name).toList();
    String name = all.contains(typed) ? typed : UserText.strip(typed);
    if (all.contains(name)) {
      return name;
    }
    List<String> inside = all.stream().filter(step -> step.startsWith(name + "/")).toList();
    if (!inside.isEmpty()) {
      return inside.get(inside.size() - 1);
    }
    List<String> matches =
        all.stream()
            .filter(step -> !name.isEmpty() && MetricFiltering.subPathMatches(step, name))
            .toList();
    if (matches.size() == 1) {
      return matches.get(0);
    }
    throw StreamsException.input(
        matches.isEmpty()
            ? "The job has no step " + UserText.quote(name) + ". It has:" + list(all)
            : "Several steps match "
                + UserText.quote(name)
                + ". Name one of them:"
                + list(matches));
  }

  private static String list(List<String> steps) {
    return steps.stream()
            .limit(MOST_LISTED)
            .map(step -> "\n  " + UserText.quote(step))
            .collect(Collectors.joining())
        + (steps.size() > MOST_LISTED ? "\n  and " + (steps.size() - MOST_LISTED) + " more" : "");
  }
}
