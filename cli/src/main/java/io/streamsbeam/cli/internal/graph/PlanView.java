package io.streamsbeam.cli.internal.graph;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonPrimitive;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** A plan's nodes by stage, in words for people. Stages are shown numbered from 1. */
final class PlanView {
  private final Plan plan;
  private final Map<String, Step> steps = new HashMap<>();
  private final Map<String, Node> nodes = new HashMap<>();
  private final Map<Integer, List<Node>> stages = new TreeMap<>();

  PlanView(Plan plan) {
    this.plan = plan;
    plan.steps().forEach(step -> steps.put(step.id(), step));
    for (Node node : plan.nodes()) {
      nodes.put(node.id(), node);
      stages.computeIfAbsent(node.stage(), unused -> new ArrayList<>()).add(node);
    }
  }

  Map<Integer, List<Node>> stages() {
    return stages;
  }

  Step step(String id) {
    return requireNonNull(steps.get(id), id);
  }

  Node sender(Node.Edge edge) {
    return requireNonNull(nodes.get(edge.from()), edge.from());
  }

  /** The nodes that show this one the side inputs that it waits for. */
  List<Node> sideInputsOf(Node node) {
    return node.role() != Node.Role.SIDE_INPUT_GATE
        ? List.of()
        : step(node.step()).inputs().stream()
            .filter(input -> input.partitioning() == Step.Partitioning.BROADCAST)
            .map(input -> requireNonNull(nodes.get("view:" + input.collection())))
            .toList();
  }

  JsonPrimitive width(int stage) {
    int width = plan.stages().get(stage).width();
    return width == Step.AUTO_WIDTH ? new JsonPrimitive("auto") : new JsonPrimitive(width);
  }

  String title(int stage) {
    return "Stage " + (stage + 1) + ", width " + width(stage).getAsString();
  }

  String name(Node node) {
    return step(node.step()).name().replaceAll("\\p{Cc}", " ");
  }

  /** The kind of its step, or else the part that it plays in that. */
  String kind(Node node) {
    return node.side() == null && node.role().endsStep()
        ? words(step(node.step()).kind())
        : words(node.role());
  }

  /** A kind, a role or a partitioning, for people: {@code BY_KEY} is "by key". */
  static String words(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', ' ').replace("par do", "ParDo");
  }
}
