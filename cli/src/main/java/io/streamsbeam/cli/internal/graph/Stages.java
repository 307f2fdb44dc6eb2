package io.streamsbeam.cli.internal.graph;

import io.streamsbeam.translator.internal.graph.Plan;
import io.streamsbeam.translator.internal.graph.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** A plan's steps, grouped by the stage that fuses them. Stages are numbered from 1. */
final class Stages {
  record Stage(int number, List<Step> steps) {
    boolean isAutoWidth() {
      return steps.get(0).width() == Step.AUTO_WIDTH;
    }

    String width() {
      return isAutoWidth() ? "auto" : String.valueOf(steps.get(0).width());
    }

    String title() {
      return "Stage " + number + ", width " + width();
    }
  }

  private final Map<Integer, Stage> stages = new LinkedHashMap<>();
  private final Map<String, Step> steps = new HashMap<>();

  Stages(Plan plan) {
    for (Step step : plan.steps()) {
      int next = stages.size() + 1;
      stages
          .computeIfAbsent(step.stage(), id -> new Stage(next, new ArrayList<>()))
          .steps
          .add(step);
      steps.put(step.id(), step);
    }
  }

  List<Stage> all() {
    return List.copyOf(stages.values());
  }

  Step producerOf(Step.Input input) {
    return Objects.requireNonNull(steps.get(input.producer()), input.producer());
  }

  /** A kind or a partitioning, for people: {@code BY_KEY} is "by key". */
  static String words(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', ' ').replace("par do", "ParDo");
  }
}
