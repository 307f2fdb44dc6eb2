package io.streamsbeam.translator.internal.graph;

import io.streamsbeam.plan.internal.Planner;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.runners.TransformHierarchy.Node;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.Redistribute;
import org.apache.beam.sdk.transforms.Reshuffle;
import org.apache.beam.sdk.util.SerializableUtils;
import org.apache.beam.sdk.util.construction.PTransformTranslation;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/** Finds in a live pipeline what Beam leaves out of its proto, and annotates the proto with it. */
final class PipelineSurvey extends Pipeline.PipelineVisitor.Defaults {

  private final Set<String> randomlyKeyed = new HashSet<>();

  private PipelineSurvey() {}

  static PipelineSurvey of(Pipeline pipeline) {
    PipelineSurvey survey = new PipelineSurvey();
    pipeline.traverseTopologically(survey);
    return survey;
  }

  RunnerApi.Pipeline annotate(RunnerApi.Pipeline pipeline) {
    RunnerApi.Pipeline.Builder annotated = pipeline.toBuilder();
    pipeline
        .getComponents()
        .getTransformsMap()
        .forEach(
            (id, transform) -> {
              if (randomlyKeyed.contains(transform.getUniqueName())) {
                annotated
                    .getComponentsBuilder()
                    .putTransforms(
                        id,
                        transform.toBuilder()
                            .putAnnotations(Planner.RANDOM_KEY, ByteString.EMPTY)
                            .build());
              }
            });
    return annotated.build();
  }

  @Override
  public CompositeBehavior enterCompositeTransform(Node node) {
    if (!node.isRootNode()) {
      noteKeys(node);
    }
    return CompositeBehavior.ENTER_TRANSFORM;
  }

  @Override
  public void visitPrimitiveTransform(Node node) {
    if (PTransformTranslation.urnForTransformOrNull(node.getTransform()) == null) {
      throw Planner.unsupported(node.getFullName(), "it is a primitive of another runner");
    }
    noteKeys(node);
  }

  private void noteKeys(Node node) {

    PTransform<?, ?> transform = node.getTransform();
    if ((transform instanceof Reshuffle || transform instanceof Redistribute.RedistributeByKey)
        && spreadsFreely(node.getEnclosingNode().getTransform())) {
      randomlyKeyed.add(node.getFullName());
    }
  }

  /** A number of buckets limits parallelism on purpose. Only the serialized form shows it. */
  private static boolean spreadsFreely(@Nullable PTransform<?, ?> transform) {
    if (transform instanceof Redistribute.RedistributeArbitrarily<?> redistribute) {
      return sameSettings(
          transform,
          Redistribute.arbitrarily().withAllowDuplicates(redistribute.getAllowDuplicates()));
    }
    return transform instanceof Reshuffle.ViaRandomKey
        && sameSettings(transform, Reshuffle.viaRandomKey());
  }

  private static boolean sameSettings(PTransform<?, ?> one, PTransform<?, ?> other) {
    return Arrays.equals(
        SerializableUtils.serializeToByteArray(one), SerializableUtils.serializeToByteArray(other));
  }
}
