package io.streamsbeam.plan.internal.steps;

import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.plan.internal.Step.Input;
import io.streamsbeam.plan.internal.Step.Partitioning;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.apache.beam.model.pipeline.v1.RunnerApi;

/**
 * Decides how each input reaches its step, and so which steps share a stage. A stage is a tree:
 * only its first step reads from a queue.
 */
public final class Fusion {
  static final String KV_CODER_URN = "beam:coder:kv:v1";

  private Fusion() {}

  /** The same steps at the given widths, with stages that are numbered from 0. */
  public static List<Step> fuse(
      List<Step> steps, ToIntFunction<Step> widths, RunnerApi.Components components) {
    Map<String, Step> planned = new LinkedHashMap<>();
    int stages = 0;
    for (Step step : steps) {
      int width = widths.applyAsInt(step);
      int stage = -1;
      List<Input> inputs = new ArrayList<>();
      for (Input input : step.inputs()) {
        Step producer = Objects.requireNonNull(planned.get(input.producer()));
        Partitioning partitioning =
            partitioning(step, input, producer.width() == width, components);
        if (partitioning == Partitioning.FUSED) {
          stage = producer.stage();
        }
        inputs.add(new Input(input.collection(), input.producer(), partitioning));
      }
      stage = stage < 0 ? stages++ : stage;
      planned.put(
          step.id(),
          new Step(step.id(), step.name(), step.kind(), width, stage, inputs, step.outputs()));
    }
    return List.copyOf(planned.values());
  }

  private static Partitioning partitioning(
      Step step, Input input, boolean sameWidth, RunnerApi.Components components) {
    if (input.partitioning() == Partitioning.BROADCAST) {
      return Partitioning.BROADCAST;
    }
    return switch (step.kind()) {
      case GROUP_BY_KEY, COMBINE_PER_KEY, STATEFUL_PAR_DO -> Partitioning.BY_KEY;
      case SPLITTABLE_PAR_DO -> Partitioning.ROUND_ROBIN;
      case RESHUFFLE -> input.partitioning();
      default -> {
        if (sameWidth) {
          boolean merges = step.kind() == Step.Kind.FLATTEN && step.inputs().size() > 1;
          yield merges ? Partitioning.FORWARD : Partitioning.FUSED;
        }
        String coder = components.getPcollectionsOrThrow(input.collection()).getCoderId();
        yield components.getCodersOrThrow(coder).getSpec().getUrn().equals(KV_CODER_URN)
            ? Partitioning.BY_KEY
            : Partitioning.ROUND_ROBIN;
      }
    };
  }
}
