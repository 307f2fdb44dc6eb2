package io.streamsbeam.context.flink.internal.metrics;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.Components;
import org.jspecify.annotations.Nullable;

/** The steps' full names, for the things that Beam and Flink report under other names. */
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

  private final Map<String, String> byId = new HashMap<>();
  private final NavigableSet<String> all;

  /**
   * Collects the names.
   *
   * @param expanded the same pipeline as Flink gets it; its added steps go by their parent's name
   */
  public StepNames(RunnerApi.Pipeline original, RunnerApi.Pipeline expanded) {
    original
        .getComponents()
        .getTransformsMap()
        .forEach((id, transform) -> byId.put(id, transform.getUniqueName()));
    all = new TreeSet<>(byId.values());
    Map.copyOf(byId).forEach((id, name) -> nameParts(id, name, expanded.getComponents()));
  }

  private void nameParts(String id, String name, Components components) {
    for (String part : components.getTransformsOrThrow(id).getSubtransformsList()) {
      if (byId.putIfAbsent(part, name) == null) {
        nameParts(part, name, components);
      }
    }
  }

  /** For a metric's label: an id from a harness, and a name from the classic runner. */
  String ofLabel(String label) {
    if (all.contains(label)) {
      return label;
    }
    // Beam names the parts of a splittable DoFn by adding to its id.
    String whole = label.contains("/") ? label.substring(0, label.lastIndexOf('/')) : label;
    return byId.getOrDefault(label, byId.getOrDefault(whole, label));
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
    String name = all.contains(operator) ? operator : unwrap(operator, cut);
    if (all.contains(name) || STAGE.matcher(name).matches()) {
      return Optional.of(name);
    }
    String next = all.ceiling(name);
    return cut && next != null && next.startsWith(name)
        ? Optional.of(name + "...")
        : Optional.empty();
  }
}
