package io.streamsbeam.engine.internal.wiring;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.plan.internal.Step;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.io.Source;
import org.apache.beam.sdk.util.construction.ReadTranslation;
import org.apache.beam.sdk.util.construction.RehydratedComponents;
import org.apache.beam.sdk.values.WindowingStrategy;

/** A job graph's parts as Java objects. */
public final class Graph {
  private final RunnerApi.Components components;
  private final RehydratedComponents objects;
  private final Map<String, Flow> flows = new HashMap<>();

  public Graph(RunnerApi.Pipeline pipeline) {
    this.components = pipeline.getComponents();
    this.objects = RehydratedComponents.forComponents(components);
  }

  RunnerApi.PTransform transform(Step step) {
    return components.getTransformsOrThrow(step.id());
  }

  byte[] payload(Step step) {
    return transform(step).getSpec().getPayload().toByteArray();
  }

  Coder<Object> coder(String id) throws IOException {
    return unchecked(objects.getCoder(id));
  }

  Flow flow(String collectionId) throws IOException {
    Flow flow = flows.get(collectionId);
    if (flow == null) {
      RunnerApi.PCollection collection = components.getPcollectionsOrThrow(collectionId);
      String strategyId = collection.getWindowingStrategyId();
      RunnerApi.WindowingStrategy portable = components.getWindowingStrategiesOrThrow(strategyId);
      // Beam's own translation forgets whether windows are already merged.
      WindowingStrategy<?, ?> strategy =
          objects
              .getWindowingStrategy(strategyId)
              .withAlreadyMerged(
                  portable.getMergeStatus() == RunnerApi.MergeStatus.Enum.ALREADY_MERGED);
      flow =
          new Flow(
              coder(collection.getCoderId()),
              unchecked(strategy),
              portable.getTrigger(),
              collection.getIsBounded() == RunnerApi.IsBounded.Enum.BOUNDED);
      flows.put(collectionId, flow);
    }
    return flow;
  }

  Coder<Object> accumulatorCoder(Step combine) throws IOException {
    return coder(RunnerApi.CombinePayload.parseFrom(payload(combine)).getAccumulatorCoderId());
  }

  Source<Object> source(Step step) throws IOException {
    RunnerApi.ReadPayload payload = RunnerApi.ReadPayload.parseFrom(payload(step));
    return unchecked(
        step.kind() == Step.Kind.BOUNDED_READ
            ? ReadTranslation.boundedSourceFromProto(payload)
            : ReadTranslation.unboundedSourceFromProto(payload));
  }
}
