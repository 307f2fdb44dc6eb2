package io.streamsbeam.engine.internal.wiring;

import io.streamsbeam.translator.internal.graph.Step;
import java.util.Set;
import org.apache.beam.model.pipeline.v1.RunnerApi;

/**
 * What Beam's file sinks assume of a runner without declaring it. They skip a file whose final name
 * is taken, so each broken assumption loses data in silence.
 *
 * @param parts the ids of the steps inside the job's file sinks
 */
record FileSinks(Set<String> parts, RunnerApi.Components components) {

  /**
   * Whether a second attempt must see the input of the first. That holds for the step that gives
   * temporary files their final names: a second attempt may have sharded or listed them otherwise.
   */
  boolean needsStableInput(Step step) {
    return isPart(step, "/FinalizeTempFileBundles/Finalize");
  }

  /**
   * Whether all input must come as one bundle. A bounded, windowed sink numbers the files of each
   * bundle from zero, trusting the reshuffle before it to deliver them together.
   */
  boolean needsOneBundle(Step step) {
    return isPart(step, "/GatherTempFileResults/Gather bundles")
        && components.getPcollectionsOrThrow(step.outputs().get(0)).getIsBounded()
            == RunnerApi.IsBounded.Enum.BOUNDED;
  }

  private boolean isPart(Step step, String name) {
    return parts.contains(step.id()) && step.name().endsWith(name);
  }
}
