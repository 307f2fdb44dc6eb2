package io.streamsbeam.portable.internal.prepare;

import java.util.Map;
import java.util.function.Predicate;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.sdk.util.construction.PTransformTranslation;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.collect.Iterables;

/**
 * Python's client cuts every Combine into four steps, those of Java too. The engine lifts a Java
 * combiner by itself, and needs it whole.
 */
final class JavaCombines {
  private JavaCombines() {}

  static void restore(Draft draft, Predicate<String> inEngine) {
    draft
        .transforms(PTransformTranslation.COMBINE_PER_KEY_PRECOMBINE_TRANSFORM_URN)
        .forEach(
            (id, first) -> {
              if (inEngine.test(first.getEnvironmentId())) {
                PTransform last = first;
                // The grouping, the merging of accumulators, and the extraction of outputs.
                for (int i = 0; i < 3; i++) {
                  last = takeReader(draft, last);
                }
                PTransform.Builder whole =
                    first.toBuilder().clearOutputs().putAllOutputs(last.getOutputsMap());
                whole.getSpecBuilder().setUrn(PTransformTranslation.COMBINE_PER_KEY_TRANSFORM_URN);
                draft.components.putTransforms(id, whole.build());
              }
            });
  }

  private static PTransform takeReader(Draft draft, PTransform writer) {
    String collection = Iterables.getOnlyElement(writer.getOutputsMap().values());
    Map.Entry<String, PTransform> reader =
        draft.transforms().entrySet().stream()
            .filter(
                each ->
                    each.getValue().getSubtransformsCount() == 0
                        && each.getValue().getInputsMap().containsValue(collection))
            .findAny()
            .orElseThrow();
    draft.removeTransform(reader.getKey());
    draft.components.removePcollections(collection);
    return reader.getValue();
  }
}
