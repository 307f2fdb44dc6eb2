package io.streamsbeam.plan.internal.steps;

import io.streamsbeam.plan.internal.Planner;
import io.streamsbeam.plan.internal.Step;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.util.construction.PTransformTranslation;
import org.slf4j.LoggerFactory;

/** The steps that must get the same input in a second attempt. */
public final class StableInput {
  private StableInput() {}

  static boolean isNeededBy(Step step, RunnerApi.Components components) {
    RunnerApi.PTransform transform = components.getTransformsOrThrow(step.id());
    return isDeclaredBy(transform)
        || (transform.containsAnnotations(Planner.STABLE_OUTPUT) && readsAStream(step, components));
  }

  /** For a job without checkpoints. */
  public static void warnOfStreams(List<Step> steps, RunnerApi.Components components) {
    for (Step step : steps) {
      if (isDeclaredBy(components.getTransformsOrThrow(step.id()))
          && readsAStream(step, components)) {
        LoggerFactory.getLogger(StableInput.class)
            .warn(
                "The step '{}' has @RequiresStableInput, and the job takes no checkpoints. After a failure its effects may be repeated or lost. Give --checkpointMillis.",
                step.name());
      }
    }
  }

  private static boolean readsAStream(Step step, RunnerApi.Components components) {
    return step.inputs().stream()
        .anyMatch(
            input ->
                components.getPcollectionsOrThrow(input.collection()).getIsBounded()
                    == RunnerApi.IsBounded.Enum.UNBOUNDED);
  }

  private static boolean isDeclaredBy(RunnerApi.PTransform transform) {
    try {
      return transform.getSpec().getUrn().equals(PTransformTranslation.PAR_DO_TRANSFORM_URN)
          && RunnerApi.ParDoPayload.parseFrom(transform.getSpec().getPayload())
              .getRequiresStableInput();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
