package io.streamsbeam.translator.internal.graph;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.runners.TransformHierarchy.Node;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.Redistribute;
import org.apache.beam.sdk.transforms.Reshuffle;
import org.apache.beam.sdk.util.SerializableUtils;
import org.apache.beam.sdk.util.construction.PTransformTranslation;
import org.apache.beam.sdk.util.construction.TransformInputs;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;

/** What the planner needs to know of a live pipeline, because the portable form does not say. */
final class PipelineSurvey extends Pipeline.PipelineVisitor.Defaults {
  private final Set<String> voidKeyed = new HashSet<>();
  private final Set<String> randomlyKeyed = new HashSet<>();

  private PipelineSurvey() {}

  static PipelineSurvey of(Pipeline pipeline) {
    PipelineSurvey survey = new PipelineSurvey();
    pipeline.traverseTopologically(survey);
    return survey;
  }

  /** Whether the transform of this full name reads elements whose key is {@code Void}. */
  boolean hasVoidKey(String name) {
    return voidKeyed.contains(name);
  }

  /** Whether the keys of this reshuffle mean nothing, so that any channel may take an element. */
  boolean hasRandomKey(String name) {
    return randomlyKeyed.contains(name);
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
      throw StepKinds.unsupported(node.getFullName(), "it is a primitive of another runner");
    }
    noteKeys(node);
  }

  private void noteKeys(Node node) {
    for (Object input :
        TransformInputs.nonAdditionalInputs(node.toAppliedPTransform(getPipeline()))) {
      if (input instanceof PCollection<?> collection
          && collection.getCoder() instanceof KvCoder<?, ?> coder
          && coder.getKeyCoder() instanceof VoidCoder) {
        voidKeyed.add(node.getFullName());
      }
    }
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
