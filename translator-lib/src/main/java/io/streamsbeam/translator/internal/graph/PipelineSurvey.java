package io.streamsbeam.translator.internal.graph;

import io.streamsbeam.plan.internal.Planner;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.WriteFiles;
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

  /** By the transform's name. */
  private final Map<String, String> annotations = new HashMap<>();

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
              String annotation = annotations.get(transform.getUniqueName());
              if (annotation != null) {
                annotated
                    .getComponentsBuilder()
                    .putTransforms(
                        id,
                        transform.toBuilder().putAnnotations(annotation, ByteString.EMPTY).build());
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
      annotations.put(node.getFullName(), Planner.RANDOM_KEY);
    } else if (transform instanceof Reshuffle && steadiesAConnector(node)) {
      annotations.put(node.getFullName(), Planner.STABLE_OUTPUT);
    }
  }

  /**
   * Beam's connectors put a keyed reshuffle between a step that makes up ids and one that writes
   * them. One by random keys only spreads work, and file sinks get gates of their own.
   */
  private static boolean steadiesAConnector(Node reshuffle) {
    boolean inConnector = false;
    for (Node node = reshuffle.getEnclosingNode();
        !node.isRootNode();
        node = node.getEnclosingNode()) {
      PTransform<?, ?> transform = node.getTransform();
      if (transform instanceof Reshuffle.ViaRandomKey || transform instanceof WriteFiles) {
        return false;
      }
      inConnector |=
          transform != null
              && transform.getClass().getName().startsWith(WriteFiles.class.getPackageName() + ".");
    }
    return inConnector;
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
