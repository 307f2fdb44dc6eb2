package io.streamsbeam.plan.internal.steps;

import static org.apache.beam.sdk.util.construction.PTransformTranslation.ASSIGN_WINDOWS_TRANSFORM_URN;
import static org.apache.beam.sdk.util.construction.PTransformTranslation.COMBINE_PER_KEY_TRANSFORM_URN;
import static org.apache.beam.sdk.util.construction.PTransformTranslation.FLATTEN_TRANSFORM_URN;
import static org.apache.beam.sdk.util.construction.PTransformTranslation.GROUP_BY_KEY_TRANSFORM_URN;
import static org.apache.beam.sdk.util.construction.PTransformTranslation.IMPULSE_TRANSFORM_URN;
import static org.apache.beam.sdk.util.construction.PTransformTranslation.PAR_DO_TRANSFORM_URN;
import static org.apache.beam.sdk.util.construction.PTransformTranslation.REDISTRIBUTE_BY_KEY_URN;
import static org.apache.beam.sdk.util.construction.PTransformTranslation.RESHUFFLE_URN;
import static org.apache.beam.sdk.util.construction.PTransformTranslation.TEST_STREAM_TRANSFORM_URN;

import io.streamsbeam.plan.internal.Planner;
import io.streamsbeam.plan.internal.Step.Kind;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.util.construction.ParDoTranslation;
import org.jspecify.annotations.Nullable;

/** Tells which transforms the engine runs itself, and refuses those that it cannot run. */
final class StepKinds {
  private static final String READ_URN = "beam:transform:read:v1";
  private static final String JAVA_COMBINE_FN_URN = "beam:combinefn:javasdk:v1";

  private StepKinds() {}

  /** The kind of step that runs this transform, or null if its parts run in its place. */
  static @Nullable Kind of(RunnerApi.PTransform transform, RunnerApi.Components components)
      throws IOException {
    RunnerApi.FunctionSpec spec = transform.getSpec();
    if (transform.containsAnnotations(Planner.IN_HARNESS)
        && !spec.getUrn().equals(PAR_DO_TRANSFORM_URN)) {
      return spec.getUrn().equals(ASSIGN_WINDOWS_TRANSFORM_URN) ? Kind.WINDOW : Kind.PAR_DO;
    }
    return switch (spec.getUrn()) {
      case IMPULSE_TRANSFORM_URN -> Kind.IMPULSE;
      case TEST_STREAM_TRANSFORM_URN -> Kind.TEST_STREAM;
      case FLATTEN_TRANSFORM_URN -> Kind.FLATTEN;
      case ASSIGN_WINDOWS_TRANSFORM_URN -> Kind.WINDOW;
      case GROUP_BY_KEY_TRANSFORM_URN -> Kind.GROUP_BY_KEY;
      case RESHUFFLE_URN, REDISTRIBUTE_BY_KEY_URN -> Kind.RESHUFFLE;
      case PAR_DO_TRANSFORM_URN -> parDoKind(transform, components);
      case READ_URN ->
          RunnerApi.ReadPayload.parseFrom(spec.getPayload()).getIsBounded()
                  == RunnerApi.IsBounded.Enum.BOUNDED
              ? Kind.BOUNDED_READ
              : Kind.UNBOUNDED_READ;
      case COMBINE_PER_KEY_TRANSFORM_URN ->
          // One with side inputs has no payload: it runs as a GroupByKey and a ParDo.
          RunnerApi.CombinePayload.parseFrom(spec.getPayload())
                  .getCombineFn()
                  .getUrn()
                  .equals(JAVA_COMBINE_FN_URN)
              ? Kind.COMBINE_PER_KEY
              : null;
      default -> {
        if (transform.getSubtransformsCount() == 0
            && !transform.getInputsMap().values().containsAll(transform.getOutputsMap().values())) {
          throw Planner.unsupported(
              transform.getUniqueName(), "'" + spec.getUrn() + "' is unknown here");
        }
        yield null;
      }
    };
  }

  private static Kind parDoKind(RunnerApi.PTransform transform, RunnerApi.Components components)
      throws IOException {
    RunnerApi.ParDoPayload payload =
        RunnerApi.ParDoPayload.parseFrom(transform.getSpec().getPayload());
    if (!payload.getDoFn().getUrn().equals(ParDoTranslation.CUSTOM_JAVA_DO_FN_URN)
        && !transform.containsAnnotations(Planner.IN_HARNESS)) {
      throw Planner.unsupported(transform.getUniqueName(), "it is a cross-language transform");
    }
    if (!payload.getRestrictionCoderId().isEmpty()) {
      return Kind.SPLITTABLE_PAR_DO;
    }
    if (payload.getStateSpecsCount() == 0
        && payload.getTimerFamilySpecsCount() == 0
        && !payload.getRequiresTimeSortedInput()) {
      return Kind.PAR_DO;
    }
    String strategy = ParDoTranslation.getMainInput(transform, components).getWindowingStrategyId();
    if (components.getWindowingStrategiesOrThrow(strategy).getMergeStatus()
        == RunnerApi.MergeStatus.Enum.NEEDS_MERGE) {
      throw StreamsException.input(
          "The step '%s' has state or timers in merging windows, which Beam does not define. Group"
                  .formatted(transform.getUniqueName())
              + " the elements first, or use windows that do not merge.");
    }
    return Kind.STATEFUL_PAR_DO;
  }
}
