package io.streamsbeam.engine.internal.update;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.StepMetric;
import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.checkpoint.Recoding;
import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.update.NodeChange.Side;
import io.streamsbeam.engine.internal.wiring.Graph;
import io.streamsbeam.engine.internal.wiring.SourceSplits;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Planner;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Which node of a job takes over the state of which node of an earlier one. Steps match by name.
 */
public final class StateMatch {
  private static final Logger LOG = LoggerFactory.getLogger(StateMatch.class);

  private record Heritage(String oldId, Recoding recoding) {}

  private final Graph graph;

  /** Whether both jobs have the same code, so that each node reads its own state as it is. */
  private final boolean same;

  /** The old steps, by the ids of their successors. */
  private final Map<String, Step> oldSteps = new HashMap<>();

  /** The names of those successors, by the old names. */
  private final Map<String, String> newNames = new HashMap<>();

  /** By the ids of the new nodes. */
  private final Map<String, Heritage> heritages = new HashMap<>();

  private StateMatch(Graph graph, boolean same) {
    this.graph = graph;
    this.same = same;
  }

  /** For a job that goes on from its own checkpoint. */
  public static StateMatch same(JobGraph job, Graph graph) {
    StateMatch match = new StateMatch(graph, true);
    job.plan().steps().forEach(step -> match.pair(step, step));
    return match;
  }

  /**
   * Matches two jobs, or refuses.
   *
   * @param nameMapping new names by old ones, of steps or of composites; an empty new name says
   *     that it is gone
   */
  public static StateMatch across(
      JobGraph old, JobGraph next, Map<String, String> nameMapping, boolean dropState)
      throws IOException {
    if (Planner.needsHarness(old.pipeline()) || Planner.needsHarness(next.pipeline())) {
      // Only the other language could tell whether its coders still read the same bytes.
      if (!old.pipeline().equals(next.pipeline())) {
        throw StreamsException.input(
            "State that a harness wrote moves only to a job of the very same bundle. Drain the job, and submit the new code.");
      }
      return same(next, new Graph(next.pipeline()));
    }
    StateMatch match = new StateMatch(new Graph(next.pipeline()), false);
    match.pairSteps(old.plan(), next.plan(), nameMapping);
    List<String> unclaimed = match.pairNodes(old, next);
    if (!unclaimed.isEmpty() && !dropState) {
      throw StreamsException.input(
          "No step of the new code takes over %s. For a renamed step give --transformNameMapping='{\"Old\":\"New\"}'; to lose that state, give --drop-state."
              .formatted(String.join(", or ", unclaimed)));
    }
    match.requireInputForNewSideInputs(next.plan());
    return match;
  }

  /** The id of the step whose state this one takes over. */
  public Optional<String> oldStep(Step step) {
    return Optional.ofNullable(oldSteps.get(step.id())).map(Step::id);
  }

  /** The metrics of the steps that live on, under their new names. */
  public List<StepMetric> rename(List<StepMetric> metrics) {
    return metrics.stream()
        .filter(each -> newNames.containsKey(each.step()))
        .map(
            each ->
                new StepMetric(
                    requireNonNull(newNames.get(each.step())),
                    each.namespace(),
                    each.name(),
                    each.attempted(),
                    each.committed()))
        .toList();
  }

  /** What each node finds in the checkpoint, by its id. */
  public Map<String, Restoration> restorations(Plan plan, Checkpoint checkpoint)
      throws IOException {
    Map<String, Restoration> all = new LinkedHashMap<>();
    for (Node node : plan.nodes()) {
      Heritage heritage =
          same
              ? new Heritage(node.id(), Recoding.none(graph.inputOf(node)))
              : heritages.get(node.id());
      if (heritage != null && checkpoint.has(Restoration.sectionName(heritage.oldId(), 0))) {
        all.put(node.id(), new Restoration(checkpoint, heritage.oldId(), heritage.recoding()));
      }
    }
    return all;
  }

  private void pair(Step old, Step next) {
    oldSteps.put(next.id(), old);
    newNames.put(old.name(), next.name());
  }

  private void pairSteps(Plan old, Plan next, Map<String, String> nameMapping) {
    Map<String, Step> byName =
        next.steps().stream().collect(Collectors.toMap(Step::name, step -> step));
    nameMapping.forEach(
        (from, to) -> {
          requireKnown(from, old, "running");
          if (!to.isEmpty()) {
            requireKnown(to, next, "new");
          }
        });
    // Those that the user has renamed come last, and so win over a step that merely has the new
    // name.
    for (boolean renamed : List.of(false, true)) {
      for (Step step : old.steps()) {
        Optional<String> prefix =
            nameMapping.keySet().stream()
                .filter(name -> isWithin(step, name))
                .max(Comparator.comparingInt(String::length));
        Step successor =
            byName.get(
                prefix
                    .map(name -> nameMapping.get(name) + step.name().substring(name.length()))
                    .orElse(step.name()));
        if (successor != null && prefix.isPresent() == renamed) {
          newNames.values().remove(successor.name());
          pair(step, successor);
        }
      }
    }
  }

  private static void requireKnown(String name, Plan plan, String which) {
    if (plan.steps().stream().noneMatch(step -> isWithin(step, name))) {
      throw StreamsException.input(
          "--transformNameMapping names '%s', but the %s code has no such step. 'streams-beam graph' lists the steps."
              .formatted(name, which));
    }
  }

  private static boolean isWithin(Step step, String name) {
    return (step.name() + "/").startsWith(name + "/");
  }

  /** Returns the state that no node claims, in words. */
  private List<String> pairNodes(JobGraph old, JobGraph next) throws IOException {
    Graph oldGraph = new Graph(StoredSchemas.asRows(old.pipeline()));
    Map<List<String>, Side> successors = places(next.plan(), graph, Step::name);
    List<String> unclaimed = new ArrayList<>();
    for (var place :
        places(old.plan(), oldGraph, step -> newNames.getOrDefault(step.name(), "\0" + step.id()))
            .entrySet()) {
      Side before = place.getValue();
      Side after = successors.get(place.getKey());
      String step = " of the step '" + before.step().name() + "'";
      if (after == null) {
        unclaimed.add(describeState(before) + step);
        continue;
      }
      Recoding recoding = new NodeChange(before, after).recoding();
      recoding.droppedNames().forEach(id -> unclaimed.add(NodeChange.describe(id) + step));
      heritages.put(after.node().id(), new Heritage(before.node().id(), recoding));
      if (SourceSplits.isSplit(after.step())
          && !Arrays.equals(oldGraph.payload(before.step()), graph.payload(after.step()))) {
        LOG.warn(
            "The source '{}' goes on with its earlier settings, which belong to its position. To use new ones, rename the step and give --drop-state.",
            after.step().name());
      }
    }
    return unclaimed.stream().distinct().toList();
  }

  /**
   * The nodes that store anything, each by its place: its part in a step, and that step's name in
   * the new code. A side input is known by the step that writes it, and by which of its outputs it
   * is.
   */
  private static Map<List<String>, Side> places(
      Plan plan, Graph graph, Function<Step, String> names) {
    Map<String, Step> steps = new HashMap<>();
    Map<String, Step> writers = new HashMap<>();
    for (Step step : plan.steps()) {
      steps.put(step.id(), step);
      step.outputs().forEach(output -> writers.put(output, step));
    }
    Map<List<String>, Side> places = new LinkedHashMap<>();
    for (Node node : plan.nodes()) {
      Step step = requireNonNull(steps.get(node.step()));
      Step named = node.side() == null ? step : requireNonNull(writers.get(node.side()));
      if (storesState(node, step)) {
        String part = node.id().substring(0, node.id().indexOf(':'));
        places.put(
            List.of(
                part,
                names.apply(named),
                "" + (node.side() == null ? -1 : named.outputs().indexOf(node.side()))),
            new Side(graph, step, node));
      }
    }
    return places;
  }

  private static boolean storesState(Node node, Step step) {
    return switch (node.role()) {
      case ASSIGN_WINDOWS, PASS, SPLIT_RESTRICTIONS, PRECOMBINE, SIDE_INPUT_KEY -> false;
      case DO_FN -> step.kind() != Step.Kind.PAR_DO;
      default -> true;
    };
  }

  private static String describeState(Side side) throws IOException {
    if (side.node().side() != null) {
      return "a side input";
    }
    if (side.node().role() == Node.Role.DO_FN && side.step().kind() == Step.Kind.STATEFUL_PAR_DO) {
      Set<String> ids = new TreeSet<>(side.parDo().getStateSpecsMap().keySet());
      ids.addAll(side.parDo().getTimerFamilySpecsMap().keySet());
      return ids.isEmpty()
          ? "the elements that wait to be sorted"
          : ids.stream().map(NodeChange::describe).collect(Collectors.joining(" and "));
    }
    return switch (side.node().role()) {
      case READ, DO_FN -> "the read position";
      case WINDOW_TABLES, SESSION_TABLES, TRIGGERS -> "the open windows";
      default -> "the waiting elements";
    };
  }

  /**
   * Bounded data is read once. A new side input of data that the old job has read would be empty
   * for good.
   */
  private void requireInputForNewSideInputs(Plan plan) {
    Map<String, Step> readBefore = new HashMap<>();
    for (Step step : plan.steps()) {
      Optional<Step> source =
          step.inputs().isEmpty()
              ? Optional.of(step)
                  .filter(
                      root ->
                          oldSteps.containsKey(root.id())
                              && (root.kind() == Step.Kind.IMPULSE
                                  || root.kind() == Step.Kind.BOUNDED_READ))
              : step.inputs().stream()
                  .filter(input -> input.partitioning() != Step.Partitioning.BROADCAST)
                  .map(input -> readBefore.get(input.collection()))
                  .filter(Objects::nonNull)
                  .findAny();
      source.ifPresent(root -> step.outputs().forEach(output -> readBefore.put(output, root)));
    }
    for (Node node : plan.nodes()) {
      Step source =
          node.role() == Node.Role.SIDE_INPUT_VIEW && !heritages.containsKey(node.id())
              ? readBefore.get(node.side())
              : null;
      if (source != null && graph.isBounded(requireNonNull(node.side()))) {
        throw StreamsException.input(
            "A new side input is made of data from '%s', which the job has read already. Read it again in a step of another name."
                .formatted(source.name()));
      }
    }
  }
}
