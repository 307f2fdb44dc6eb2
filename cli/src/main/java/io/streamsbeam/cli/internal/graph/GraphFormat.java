package io.streamsbeam.cli.internal.graph;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.plan.internal.Step.Partitioning;
import java.io.PrintStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The ways to print a plan. */
enum GraphFormat {
  TEXT,
  DOT,
  JSON;

  void print(Plan plan, PrintStream out) {
    PlanView view = new PlanView(plan);
    switch (this) {
      case TEXT -> printText(view, out);
      case DOT -> printDot(view, out);
      case JSON -> printJson(view, out);
    }
  }

  private static void printText(PlanView view, PrintStream out) {
    view.stages()
        .forEach(
            (stage, nodes) -> {
              out.println(view.title(stage));
              Node previous = null;
              for (Node node : nodes) {
                out.println("  " + view.name(node) + "  [" + view.kind(node) + "]");
                for (Node.Edge edge : node.inputs()) {
                  // A plain chain reads best without arrows.
                  if (edge.partitioning() != Partitioning.FUSED
                      || !view.sender(edge).equals(previous)) {
                    out.println(
                        "      <- "
                            + PlanView.words(edge.partitioning())
                            + ": "
                            + view.name(view.sender(edge)));
                  }
                }
                view.sideInputsOf(node)
                    .forEach(
                        side -> out.println("      <- side input: stage " + (side.stage() + 1)));
                previous = node;
              }
            });
  }

  private static void printDot(PlanView view, PrintStream out) {
    Map<Node, String> ids = new LinkedHashMap<>();
    out.println("digraph job {");
    out.println("  node [shape=box, style=rounded];");
    view.stages()
        .forEach(
            (stage, nodes) -> {
              out.println("  subgraph cluster_" + (stage + 1) + " {");
              out.println("    label=\"" + view.title(stage) + "\";");
              for (Node node : nodes) {
                ids.put(node, "step" + ids.size());
                // Graphviz reads escapes and HTML entities in a label.
                String name =
                    view.name(node)
                        .replace("\\", "\\\\")
                        .replace("\"", "\\\"")
                        .replace("&", "&amp;");
                out.println(
                    "    "
                        + ids.get(node)
                        + " [label=\""
                        + name
                        + "\\n"
                        + view.kind(node)
                        + "\"];");
              }
              out.println("  }");
            });
    ids.forEach(
        (node, id) -> {
          for (Node.Edge edge : node.inputs()) {
            String style =
                edge.partitioning() == Partitioning.FUSED
                    ? ""
                    : " [label=\" " + PlanView.words(edge.partitioning()) + "\", style=dashed]";
            out.println("  " + ids.get(view.sender(edge)) + " -> " + id + style + ";");
          }
          view.sideInputsOf(node)
              .forEach(
                  side -> out.println("  " + ids.get(side) + " -> " + id + " [style=dotted];"));
        });
    out.println("}");
  }

  private static void printJson(PlanView view, PrintStream out) {
    List<Node> all = view.stages().values().stream().flatMap(List::stream).toList();
    List<Step> steps =
        all.stream()
            .filter(node -> node.side() == null && node.role().endsStep())
            .map(node -> view.step(node.step()))
            .toList();
    JsonObject graph = new JsonObject();
    graph.add("steps", Members.array(steps, step -> toJson(step, view)));
    graph.add("nodes", Members.array(all, node -> toJson(node, view)));
    out.println(new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create().toJson(graph));
  }

  private static JsonObject toJson(Step step, PlanView view) {
    JsonObject json = new JsonObject();
    json.addProperty("name", step.name());
    json.addProperty("kind", step.kind().name());
    json.addProperty("stage", step.stage() + 1);
    json.add("width", view.width(step.stage()));
    json.add(
        "inputs",
        Members.array(
            step.inputs(),
            input ->
                Members.object(
                    Map.of(
                        "step",
                        view.step(input.producer()).name(),
                        "partitioning",
                        input.partitioning().name()))));
    return json;
  }

  private static JsonObject toJson(Node node, PlanView view) {
    JsonObject json = new JsonObject();
    json.addProperty("id", node.id());
    json.addProperty("step", view.step(node.step()).name());
    json.addProperty("role", node.role().name());
    json.addProperty("stage", node.stage() + 1);
    json.add("width", view.width(node.stage()));
    json.add(
        "inputs",
        Members.array(
            node.inputs(),
            edge ->
                Members.object(
                    Map.of("node", edge.from(), "partitioning", edge.partitioning().name()))));
    return json;
  }
}
