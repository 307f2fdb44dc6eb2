package io.streamsbeam.engine.internal.wiring;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.Step;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.io.Source;
import org.apache.beam.sdk.transforms.windowing.WindowFn;
import org.apache.beam.sdk.util.construction.ReadTranslation;
import org.apache.beam.sdk.util.construction.RehydratedComponents;
import org.apache.beam.sdk.values.WindowingStrategy;
import org.jspecify.annotations.Nullable;

/** A job graph's parts as Java objects. */
public final class Graph {
  private final RunnerApi.Components components;
  private final RehydratedComponents objects;
  private final Map<String, Flow> flows = new HashMap<>();

  private final @Nullable ForeignSteps foreign;

  public Graph(RunnerApi.Pipeline pipeline) {
    this.foreign = ForeignSteps.of(pipeline);
    this.components = foreign == null ? pipeline.getComponents() : foreign.components();
    this.objects = RehydratedComponents.forComponents(components);
  }

  /** Null unless some steps run in a harness. */
  public @Nullable ForeignSteps foreign() {
    return foreign;
  }

  public RunnerApi.PTransform transform(Step step) {
    return components.getTransformsOrThrow(step.id());
  }

  public byte[] payload(Step step) {
    return transform(step).getSpec().getPayload().toByteArray();
  }

  public Coder<Object> coder(String id) throws IOException {
    return unchecked(objects.getCoder(id));
  }

  public Flow flow(String collectionId) throws IOException {
    Flow flow = flows.get(collectionId);
    if (flow == null) {
      RunnerApi.PCollection collection = components.getPcollectionsOrThrow(collectionId);
      String strategyId = collection.getWindowingStrategyId();
      RunnerApi.WindowingStrategy portable = components.getWindowingStrategiesOrThrow(strategyId);
      WindowingStrategy<?, ?> given = objects.getWindowingStrategy(strategyId);
      WindowFn<?, ?> standIn = foreign == null ? null : foreign.windowFn(strategyId);
      // Beam's own translation forgets whether windows are already merged.
      WindowingStrategy<?, ?> strategy =
          (standIn == null ? given : given.withWindowFn(standIn))
              .withAlreadyMerged(
                  portable.getMergeStatus() == RunnerApi.MergeStatus.Enum.ALREADY_MERGED);
      flow =
          new Flow(
              coder(collection.getCoderId()),
              unchecked(strategy),
              portable.getTrigger(),
              isBounded(collectionId));
      flows.put(collectionId, flow);
    }
    return flow;
  }

  public boolean isBounded(String collection) {
    return components.getPcollectionsOrThrow(collection).getIsBounded()
        == RunnerApi.IsBounded.Enum.BOUNDED;
  }

  public Coder<Object> accumulatorCoder(Step combine) throws IOException {
    return coder(RunnerApi.CombinePayload.parseFrom(payload(combine)).getAccumulatorCoderId());
  }

  /**
   * What a node reads: for one that groups a side input, pairs without a key. Null for a source.
   */
  public @Nullable Flow inputOf(Node node) throws IOException {
    if (node.inputs().isEmpty()) {
      return null;
    }
    Flow input = flow(node.inputs().get(0).collection());
    return node.side() != null && node.role().endsStep()
        ? input.withCoder(KvCoder.of(VoidCoder.of(), input.coder()))
        : input;
  }

  Source<Object> source(Step step) throws IOException {
    RunnerApi.ReadPayload payload = RunnerApi.ReadPayload.parseFrom(payload(step));
    return unchecked(
        step.kind() == Step.Kind.BOUNDED_READ
            ? ReadTranslation.boundedSourceFromProto(payload)
            : ReadTranslation.unboundedSourceFromProto(payload));
  }
}
