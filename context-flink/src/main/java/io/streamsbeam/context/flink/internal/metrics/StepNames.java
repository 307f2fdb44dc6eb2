package io.streamsbeam.context.flink.internal.metrics;

import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.Components;
import org.jspecify.annotations.Nullable;

/** The names that our engine gives the steps, for the ones under which Beam and Flink report. */
public final class StepNames implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Flink's metrics keep this much of an operator's name. */
  private static final int LONGEST_OPERATOR_NAME = 80;

  /** What Flink puts before a name, as in {@code FlatMap (FlatMap at Split)}. */
  private static final Pattern PREFIX = Pattern.compile("Source: |\\w+ \\((\\w* ?at )?");

  /** What it puts after the name of a batch source. */
  private static final Pattern SOURCE_CLASS = Pattern.compile(" \\(org\\.apache\\.beam\\..*");

  /** The portable runner's name for fused steps starts with their number. */
  private static final Pattern STAGE = Pattern.compile("\\[\\d+].*");

  /** By the ids and names of each step's transform and of all its parts. */
  private final Map<String, String> byLabel = new HashMap<>();

  /** By the name of each step's own transform. Counting its parts too would count twice. */
  private final NavigableMap<String, String> byOperator = new TreeMap<>();

  /** The pipeline is the one that Flink gets, in which steps may have gained parts. */
  public StepNames(Plan plan, RunnerApi.Pipeline pipeline) {
    Components components = pipeline.getComponents();
    for (Step step : plan.steps()) {
      byOperator.put(components.getTransformsOrThrow(step.id()).getUniqueName(), step.name());
      addLabels(step.id(), step.name(), components);
    }
  }

  private void addLabels(String id, String step, Components components) {
    RunnerApi.PTransform transform = components.getTransformsOrThrow(id);
    byLabel.put(id, step);
    byLabel.put(transform.getUniqueName(), step);
    transform.getSubtransformsList().forEach(part -> addLabels(part, step, components));
  }

  /** For a metric's label: an id from a harness, and a name from the classic runner. */
  String ofLabel(String label) {
    // Beam names the parts of a splittable DoFn by adding to its id or name.
    for (int end = label.length(); end > 0; end = label.lastIndexOf('/', end - 1)) {
      String step = byLabel.get(label.substring(0, end));
      if (step != null) {
        return step;
      }
    }
    return label;
  }

  /**
   * The steps of a task that may have thrown.
   *
   * @param task Flink's name for it, which lists its operators
   * @param doFn the simple name of the class that threw, if that is known
   */
  public static String ofTask(String task, @Nullable String doFn) {
    List<String> operators =
        Stream.of(task.replaceAll("^CHAIN | \\(\\d+/\\d+\\).*", "").split(" -> ", -1))
            .map(operator -> unwrap(operator, false))
            .toList();
    List<String> likely =
        operators.stream()
            .filter(
                name -> name.endsWith("ParMultiDo(" + doFn + ")") || STAGE.matcher(name).matches())
            .map(name -> name.replaceFirst("^\\[1]", "").replaceFirst("/ParMultiDo\\(\\w+\\)$", ""))
            .toList();
    return likely.isEmpty() ? String.join(" -> ", operators) : String.join(" or ", likely);
  }

  private static String unwrap(String operator, boolean cut) {
    Matcher prefix = PREFIX.matcher(operator);
    if (!prefix.lookingAt()) {
      return operator;
    }
    boolean closed = !cut && prefix.group().contains("(") && operator.endsWith(")");
    String name = operator.substring(prefix.end(), operator.length() - (closed ? 1 : 0));
    return SOURCE_CLASS.matcher(name).replaceFirst("");
  }

  /** The step or the fused steps that an operator runs; empty for Flink's own plumbing. */
  Optional<String> ofOperator(String operator) {
    boolean cut = operator.length() == LONGEST_OPERATOR_NAME;
    String name =
        byOperator.containsKey(operator)
            ? operator
            : unwrap(operator, cut).replaceFirst("^\\[1]", "");
    if (byOperator.containsKey(name)) {
      return Optional.ofNullable(byOperator.get(name));
    }
    String next = byOperator.ceilingKey(name);
    return STAGE.matcher(name).matches() || (cut && next != null && next.startsWith(name))
        ? Optional.of(cut ? name + "..." : name)
        : Optional.empty();
  }
}
