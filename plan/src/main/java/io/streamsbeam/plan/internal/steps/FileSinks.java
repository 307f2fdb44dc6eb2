package io.streamsbeam.plan.internal.steps;

import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.StreamsException;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.beam.model.pipeline.v1.RunnerApi;

/**
 * What Beam's file sinks assume of a runner without declaring it. They skip a file whose final name
 * is taken, so each broken assumption loses data in silence.
 *
 * @param parts the ids of the steps inside the job's file sinks
 */
public record FileSinks(Set<String> parts, RunnerApi.Components components) {
  private static final String FINALIZE = "/FinalizeTempFileBundles/Finalize";
  private static final String GATHER = "/GatherTempFileResults";
  private static final String GATHER_BUNDLES = "/Gather bundles";

  public static FileSinks in(RunnerApi.Components components) {
    FileSinks sinks = new FileSinks(new HashSet<>(), components);
    for (RunnerApi.PTransform transform : components.getTransformsMap().values()) {
      if (transform.getSpec().getUrn().equals("beam:transform:write_files:v1")) {
        sinks.addParts(transform);
        sinks.requireKnownNames(transform.getUniqueName());
      }
    }
    return sinks;
  }

  /**
   * The steps are known by their names, and a Beam that renames them must not lose its safeguards.
   */
  private void requireKnownNames(String sink) {
    Set<String> names =
        parts.stream()
            .map(id -> components.getTransformsOrThrow(id).getUniqueName())
            .collect(Collectors.toSet());
    String gather = sink + GATHER;
    if (!names.contains(sink + FINALIZE)
        || (names.contains(gather)
            && !names.contains(gather + GATHER_BUNDLES)
            && !names.contains(gather + "/Consolidate"))) {
      throw StreamsException.input(
          "The file sink '%s' is not built as in the Beam that this release knows. Build the job with this release's Beam."
              .formatted(sink));
    }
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
    return isPart(step, FINALIZE);
  }

  /**
   * Whether all input must come as one bundle. A bounded, windowed sink numbers the files of each
   * bundle from zero, trusting the reshuffle before it to deliver them together.
   */
  public boolean needsOneBundle(Step step) {
    return isPart(step, GATHER + GATHER_BUNDLES)
        && components.getPcollectionsOrThrow(step.outputs().get(0)).getIsBounded()
            == RunnerApi.IsBounded.Enum.BOUNDED;
  }

  private boolean isPart(Step step, String name) {
    return parts.contains(step.id()) && step.name().endsWith(name);
  }
}
