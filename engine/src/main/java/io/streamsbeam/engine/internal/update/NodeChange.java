package io.streamsbeam.engine.internal.update;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.checkpoint.Recoding;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.update.CoderChange.Incompatible;
import io.streamsbeam.engine.internal.wiring.Graph;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.values.WindowingStrategy;

/** Compares what a node stores with what its successor reads. */
final class NodeChange {
  /** A node with its step and the job that it is of. */
  record Side(Graph graph, Step step, Node node) {
    RunnerApi.ParDoPayload parDo() throws IOException {
      return RunnerApi.ParDoPayload.parseFrom(graph.payload(step));
    }
  }

  /** Reads a part of a job's graph. */
  private interface Part<T> {
    T of(Side side) throws IOException;
  }

  /** The id of the state in which a triggered grouping keeps its values. */
  private static final String BUFFER = "buffer";

  private final Side old;
  private final Side next;
  private final Set<String> dropped = new TreeSet<>();
  private final Map<String, StateSpec<?>> migrations = new HashMap<>();
  private boolean changed;

  NodeChange(Side old, Side next) {
    this.old = old;
    this.next = next;
  }

  /**
   * The recoding that the node needs. Its dropped names are states and timers that the new code
   * lacks.
   */
  Recoding recoding() throws IOException {
    if (old.step().kind() != next.step().kind()
        && old.node().side() == null
        && old.node().role().endsStep()) {
      throw refusal(
          "its state",
          "it was a %s and is now a %s".formatted(old.step().kind(), next.step().kind()));
    }
    Flow input = next.graph().inputOf(next.node());
    if (input == null) {
      return Recoding.none(null);
    }
    String what =
        old.node().side() != null
            ? "its side input"
            : old.node().role().endsStep() ? "its windows" : "the elements that wait for it";
    Flow before = ofOld(what, side -> requireNonNull(side.graph().inputOf(side.node())));
    requireSameWindows(before, input, what);
    Coder<Object> accumulators = null;
    if (next.step().kind() == Step.Kind.COMBINE_PER_KEY) {
      input = withKeys(input);
      accumulators = reader("its accumulators", side -> side.graph().accumulatorCoder(side.step()));
      migrations.put(BUFFER, StateSpecs.value(accumulators));
    } else if (next.node().role() == Node.Role.DO_FN
        && next.step().kind() == Step.Kind.STATEFUL_PAR_DO) {
      if (old.parDo().getRequiresTimeSortedInput()) {
        requireSame(
            "the elements that wait to be sorted",
            side -> flowOf(side).coder(),
            next.parDo().getRequiresTimeSortedInput());
      }
      input = withKeys(input);
      compareStates();
    } else {
      input =
          input.withCoder(
              reader(
                  what.equals("its windows") ? "its elements" : what,
                  side -> flowOf(side).coder()));
      if (next.node().role() == Node.Role.TRIGGERS) {
        migrations.put(BUFFER, StateSpecs.bag(input.valueCoder()));
      } else if (next.node().role() == Node.Role.DO_FN) {
        requireSame(
            "its restrictions",
            side -> side.graph().coder(side.parDo().getRestrictionCoderId()),
            true);
      }
    }
    return new Recoding(
        !changed && dropped.isEmpty(),
        input,
        accumulators,
        dropped,
        changed ? migrations : Map.of());
  }

  private static Flow flowOf(Side side) throws IOException {
    return requireNonNull(side.graph().inputOf(side.node()));
  }

  /** For a node that stores its input's keys, but not its values. */
  private Flow withKeys(Flow input) throws IOException {
    return input.withCoder(
        KvCoder.of(reader("its keys", side -> flowOf(side).keys().coder()), input.valueCoder()));
  }

  @SuppressWarnings("deprecation") // Users' windows need not implement its successor.
  private void requireSameWindows(Flow before, Flow after, String what) {
    WindowingStrategy<?, ?> one = before.strategy();
    WindowingStrategy<?, ?> other = after.strategy();
    boolean sameWindows = one.getWindowFn().isCompatible(other.getWindowFn());
    // Only a grouping has state that depends on the trigger.
    boolean groups = old.node().role().endsStep() && old.node().role() != Node.Role.DO_FN;
    if (!sameWindows
        || old.node().role() != next.node().role()
        || before.bounded() != after.bounded()
        || before.allowedLateness() != after.allowedLateness()
        || (groups
            && (!before.trigger().equals(after.trigger())
                || one.getMode() != other.getMode()
                || one.getTimestampCombiner() != other.getTimestampCombiner()))) {
      throw refusal(
          what,
          "the windowing has changed"
              + (sameWindows ? " in its trigger, lateness or boundedness" : ""));
    }
  }

  private void compareStates() throws IOException {
    RunnerApi.ParDoPayload after = next.parDo();
    for (var state : old.parDo().getStateSpecsMap().entrySet()) {
      String id = state.getKey();
      if (!after.containsStateSpecs(id)) {
        dropped.add(id);
      } else if (after.getStateSpecsOrThrow(id).getSpecCase() != state.getValue().getSpecCase()) {
        throw refusal("the state '" + id + "'", "it has become another kind of state");
      } else {
        migrations.put(id, migration(id, state.getValue().getSpecCase()));
      }
    }
    old.parDo()
        .getTimerFamilySpecsMap()
        .forEach(
            (id, timer) -> {
              if (!after.containsTimerFamilySpecs(id)) {
                dropped.add(id);
              } else if (after.getTimerFamilySpecsOrThrow(id).getTimeDomain()
                  != timer.getTimeDomain()) {
                throw refusal(describe(id), "its time domain has changed");
              }
            });
  }

  private StateSpec<?> migration(String id, RunnerApi.StateSpec.SpecCase kind) throws IOException {
    return switch (kind) {
      case READ_MODIFY_WRITE_SPEC ->
          StateSpecs.value(stateReader(id, spec -> spec.getReadModifyWriteSpec().getCoderId()));
      // An accumulator is stored as a value is.
      case COMBINING_SPEC ->
          StateSpecs.value(
              stateReader(id, spec -> spec.getCombiningSpec().getAccumulatorCoderId()));
      case BAG_SPEC ->
          StateSpecs.bag(stateReader(id, spec -> spec.getBagSpec().getElementCoderId()));
      case SET_SPEC ->
          StateSpecs.set(stateReader(id, spec -> spec.getSetSpec().getElementCoderId()));
      case ORDERED_LIST_SPEC ->
          StateSpecs.orderedList(
              stateReader(id, spec -> spec.getOrderedListSpec().getElementCoderId()));
      case MAP_SPEC ->
          StateSpecs.map(
              stateReader(id, spec -> spec.getMapSpec().getKeyCoderId()),
              stateReader(id, spec -> spec.getMapSpec().getValueCoderId()));
      case MULTIMAP_SPEC ->
          StateSpecs.multimap(
              stateReader(id, spec -> spec.getMultimapSpec().getKeyCoderId()),
              stateReader(id, spec -> spec.getMultimapSpec().getValueCoderId()));
      case SPEC_NOT_SET -> throw refusal(describe(id), "its kind is unknown");
    };
  }

  private Coder<Object> stateReader(String id, Function<RunnerApi.StateSpec, String> coderId)
      throws IOException {
    return reader(
        describe(id),
        side -> side.graph().coder(coderId.apply(side.parDo().getStateSpecsOrThrow(id))));
  }

  private Coder<Object> reader(String what, Part<Coder<Object>> coder) throws IOException {
    try {
      Optional<Coder<?>> reader = CoderChange.reader(ofOld(what, coder), coder.of(next));
      changed |= reader.isPresent();
      return reader.isPresent() ? unchecked(reader.get()) : coder.of(next);
    } catch (Incompatible e) {
      throw refusal(what, requireNonNull(e.getMessage()));
    }
  }

  private void requireSame(String what, Part<Coder<Object>> coder, boolean stillRead)
      throws IOException {
    if (!stillRead || !reader(what, coder).equals(coder.of(next))) {
      throw refusal(what, stillRead ? "their schema has changed" : "it no longer sorts its input");
    }
  }

  /** The old job's coders and windows are made of the new job's classes, which may not fit them. */
  private <T> T ofOld(String what, Part<T> part) {
    try {
      return part.of(old);
    } catch (IOException | RuntimeException e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      throw refusal(what, "a class of its coder or windowing has changed (" + cause + ")");
    }
  }

  /** A state or timer by the name that its DoFn gives it. Beam puts a prefix before a timer's. */
  static String describe(String id) {
    return id.matches("tf?s-.*")
        ? "the timer '" + id.substring(id.indexOf('-') + 1) + "'"
        : "the state '" + id + "'";
  }

  private StreamsException refusal(String what, String why) {
    return StreamsException.input(
        "The step '%s' cannot take over %s: %s. Undo that change, or rename the step and give --drop-state to start it empty."
            .formatted(next.step().name(), what, why));
  }
}
