package io.streamsbeam.cli.internal.graph;

import static io.streamsbeam.cli.internal.graph.Stages.words;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.streamsbeam.cli.internal.graph.Stages.Stage;
import io.streamsbeam.translator.internal.graph.Plan;
import io.streamsbeam.translator.internal.graph.Step;
import io.streamsbeam.translator.internal.graph.Step.Partitioning;
import java.io.PrintStream;
import java.util.HashMap;
import java.util.Map;

/** The ways to print a plan. */
enum GraphFormat {
  TEXT,
  DOT,
  JSON;

  void print(Plan plan, PrintStream out) {
    Stages stages = new Stages(plan);
    switch (this) {
      case TEXT -> printText(stages, out);
      case DOT -> printDot(stages, out);
      case JSON -> printJson(stages, out);
    }
  }

  private static void printText(Stages stages, PrintStream out) {
    for (Stage stage : stages.all()) {
      out.println(stage.title());
      Step previous = null;
      for (Step step : stage.steps()) {
        out.println("  " + printable(step.name()) + "  [" + words(step.kind()) + "]");
        for (Step.Input input : step.inputs()) {
          Step producer = stages.producerOf(input);
          // A plain chain reads best without arrows.
          boolean chained =
              step.inputs().size() == 1
                  && input.partitioning() == Partitioning.FUSED
                  && producer.equals(previous);
          if (!chained) {
            out.println(
                "      <- " + words(input.partitioning()) + ": " + printable(producer.name()));
          }
        }
        previous = step;
      }
    }
  }

  private static void printDot(Stages stages, PrintStream out) {
    Map<String, String> nodes = new HashMap<>();
    out.println("digraph job {");
    out.println("  node [shape=box, style=rounded];");
    for (Stage stage : stages.all()) {
      out.println("  subgraph cluster_" + stage.number() + " {");
      out.println("    label=\"" + stage.title() + "\";");
      for (Step step : stage.steps()) {
        String node = "step" + nodes.size();
        nodes.put(step.id(), node);
        // Graphviz reads escapes and HTML entities in a label.
        String name =
            printable(step.name())
                .replace("\\", "\\\\")
                .replace("\"", "\\\"")
                .replace("&", "&amp;");
        out.println("    " + node + " [label=\"" + name + "\\n" + words(step.kind()) + "\"];");
      }
      out.println("  }");
    }
    for (Stage stage : stages.all()) {
      for (Step step : stage.steps()) {
        for (Step.Input input : step.inputs()) {
          String style =
              input.partitioning() == Partitioning.FUSED
                  ? ""
                  : " [label=\" " + words(input.partitioning()) + "\", style=dashed]";
          out.println(
              "  " + nodes.get(input.producer()) + " -> " + nodes.get(step.id()) + style + ";");
        }
      }
    }
    out.println("}");
  }

  private static void printJson(Stages stages, PrintStream out) {
    JsonArray steps = new JsonArray();
    for (Stage stage : stages.all()) {
      for (Step step : stage.steps()) {
        JsonArray inputs = new JsonArray();
        for (Step.Input input : step.inputs()) {
          JsonObject edge = new JsonObject();
          edge.addProperty("step", stages.producerOf(input).name());
          edge.addProperty("partitioning", input.partitioning().name());
          inputs.add(edge);
        }
        JsonObject node = new JsonObject();
        node.addProperty("name", step.name());
        node.addProperty("kind", step.kind().name());
        node.addProperty("stage", stage.number());
        node.add(
            "width",
            stage.isAutoWidth() ? new JsonPrimitive("auto") : new JsonPrimitive(step.width()));
        node.add("inputs", inputs);
        steps.add(node);
      }
    }
    JsonObject graph = new JsonObject();
    graph.add("steps", steps);
    out.println(new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create().toJson(graph));
  }

  private static String printable(String name) {
    return name.replaceAll("\\p{Cc}", " ");
  }
}
