package io.streamsbeam.translator.internal.graph;

import java.util.HashSet;
import java.util.Set;
import org.apache.beam.model.pipeline.v1.RunnerApi;

/**
 * What Beam's file sinks assume of a runner without declaring it. They skip a file whose final name
 * is taken, so each broken assumption loses data in silence.
 *
 * @param parts the ids of the steps inside the job's file sinks
 */
public record FileSinks(Set<String> parts, RunnerApi.Components components) {
  public static FileSinks in(RunnerApi.Components components) {
    FileSinks sinks = new FileSinks(new HashSet<>(), components);
    for (RunnerApi.PTransform transform : components.getTransformsMap().values()) {
      if (transform.getSpec().getUrn().equals("beam:transform:write_files:v1")) {
        sinks.addParts(transform);
      }
    }
    return sinks;
  }

  private void addParts(RunnerApi.PTransform transform) {
    for (String id : transform.getSubtransformsList()) {
      parts.add(id);
      addParts(components.getTransformsOrThrow(id));
    }
  }

  /**
   * Whether a second attempt must see the input of the first. That holds for the step that gives
   * temporary files their final names: a second attempt may have sharded or listed them otherwise.
   */
  public boolean needsStableInput(Step step) {
    return isPart(step, "/FinalizeTempFileBundles/Finalize");
  }

  /**
   * Whether all input must come as one bundle. A bounded, windowed sink numbers the files of each
   * bundle from zero, trusting the reshuffle before it to deliver them together.
   */
  public boolean needsOneBundle(Step step) {
    return isPart(step, "/GatherTempFileResults/Gather bundles")
        && components.getPcollectionsOrThrow(step.outputs().get(0)).getIsBounded()
            == RunnerApi.IsBounded.Enum.BOUNDED;
  }

  private boolean isPart(Step step, String name) {
    return parts.contains(step.id()) && step.name().endsWith(name);
  }
}
