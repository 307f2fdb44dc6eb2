package io.streamsbeam.portable.internal.prepare;

import io.streamsbeam.plan.internal.Planner;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.Components;
import org.apache.beam.model.pipeline.v1.RunnerApi.FunctionSpec;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.sdk.util.construction.PTransformTranslation;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;

/** A pipeline that is being changed. */
final class Draft {
  final RunnerApi.Pipeline.Builder pipeline;
  final Components.Builder components;

  Draft(RunnerApi.Pipeline given) {
    pipeline = given.toBuilder();
    components = pipeline.getComponentsBuilder();
  }

  /** A copy, by id, so that the draft may change meanwhile. */
  Map<String, PTransform> transforms() {
    return new TreeMap<>(components.getTransformsMap());
  }

  Map<String, PTransform> transforms(String urn) {
    Map<String, PTransform> all = transforms();
    all.values().removeIf(transform -> !transform.getSpec().getUrn().equals(urn));
    return all;
  }

  String coderOf(String collection) {
    return components.getPcollectionsOrThrow(collection).getCoderId();
  }

  void setCoder(String collection, String coder) {
    components.putPcollections(
        collection,
        components.getPcollectionsOrThrow(collection).toBuilder().setCoderId(coder).build());
  }

  /** Returns the id of the coder. */
  String addCoder(String urn, String... parts) {
    String id = urn + List.of(parts);
    components.putCoders(id, Payloads.coder(urn, parts));
    return id;
  }

  /** Equal for coders that are built alike, whatever their ids. */
  List<Object> shape(String coderId) {
    RunnerApi.Coder coder = components.getCodersOrThrow(coderId);
    return List.of(
        coder.getSpec(), coder.getComponentCoderIdsList().stream().map(this::shape).toList());
  }

  /** Adds a collection like another, with another coder. */
  void addCollection(String id, String like, String coder) {
    components.putPcollections(
        id,
        components.getPcollectionsOrThrow(like).toBuilder()
            .setUniqueName(id)
            .setCoderId(coder)
            .build());
  }

  /** Adds a step in which a harness reads elements with one coder and writes them with another. */
  void addRecoding(String id, String name, String environment, String from, String to) {
    components.putTransforms(
        id,
        PTransform.newBuilder()
            .setUniqueName(name)
            .setSpec(FunctionSpec.newBuilder().setUrn(PTransformTranslation.FLATTEN_TRANSFORM_URN))
            .setEnvironmentId(environment)
            .putInputs("input", from)
            .putOutputs("output", to)
            .putAnnotations(Planner.IN_HARNESS, ByteString.EMPTY)
            .build());
    pipeline.addRootTransformIds(id);
  }

  void removeTransform(String id) {
    components.removeTransforms(id);
    List<String> roots = without(pipeline.getRootTransformIdsList(), id);
    pipeline.clearRootTransformIds().addAllRootTransformIds(roots);
    transforms()
        .forEach(
            (parentId, parent) -> {
              if (parent.getSubtransformsList().contains(id)) {
                components.putTransforms(
                    parentId,
                    parent.toBuilder()
                        .clearSubtransforms()
                        .addAllSubtransforms(without(parent.getSubtransformsList(), id))
                        .build());
              }
            });
  }

  private static List<String> without(List<String> ids, String id) {
    return ids.stream().filter(other -> !other.equals(id)).toList();
  }
}
