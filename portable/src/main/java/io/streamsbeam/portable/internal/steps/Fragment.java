package io.streamsbeam.portable.internal.steps;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.spill.WaitingElements;
import io.streamsbeam.portable.internal.fn.Link;
import io.streamsbeam.portable.internal.prepare.JavaView;
import io.streamsbeam.portable.internal.prepare.Payloads;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleDescriptor;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.RemoteGrpcPort;
import org.apache.beam.model.pipeline.v1.Endpoints.ApiServiceDescriptor;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.Components;
import org.apache.beam.model.pipeline.v1.RunnerApi.FunctionSpec;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.sdk.util.construction.ModelCoders;
import org.jspecify.annotations.Nullable;

/** Transforms that a harness runs together, with the ways in and out. For one link. */
final class Fragment {
  static final String SOURCE = "streams-beam:source";

  /** A collection that leaves the harness. */
  record Sink(WireCoder coder, WaitingElements.Taker taker) {}

  /** A timer family of a transform. */
  record Family(String transform, String id) {}

  final String id = UUID.randomUUID().toString();
  final Map<String, Sink> sinks = new HashMap<>();
  final List<Family> families = new ArrayList<>();

  private final Components components;
  private final ProcessBundleDescriptor.Builder descriptor = ProcessBundleDescriptor.newBuilder();

  /** The id of each port's coder, by the id of its transform. */
  private final Map<String, String> ports = new HashMap<>();

  private @Nullable WireCoder input;
  private boolean registered;

  Fragment(Components components) {
    this.components = components;
    descriptor
        .setId(id)
        .putAllCoders(components.getCodersMap())
        .putAllWindowingStrategies(components.getWindowingStrategiesMap());
    components
        .getEnvironmentsMap()
        .forEach(
            (name, environment) ->
                descriptor.putEnvironments(
                    name, environment.toBuilder().clearDependencies().build()));
  }

  /** Returns the id of the coder. */
  String addCoder(String urn, String... parts) {
    String coder = urn + List.of(parts);
    descriptor.putCoders(coder, Payloads.coder(urn, parts));
    return coder;
  }

  /** Adds a collection in the windows of another. */
  void addCollection(String name, String coder, String like) {
    descriptor.putPcollections(
        name,
        components.getPcollectionsOrThrow(like).toBuilder()
            .setUniqueName(name)
            .setCoderId(coder)
            .build());
  }

  /** Adds a collection in the global window. */
  void addCollection(String name, String coder) {
    descriptor.putWindowingStrategies(
        name,
        RunnerApi.WindowingStrategy.newBuilder()
            .setWindowFn(FunctionSpec.newBuilder().setUrn(JavaView.GLOBAL_WINDOWS))
            .setWindowCoderId(addCoder(ModelCoders.GLOBAL_WINDOW_CODER_URN))
            .setMergeStatus(RunnerApi.MergeStatus.Enum.NON_MERGING)
            .setTrigger(
                RunnerApi.Trigger.newBuilder()
                    .setDefault(RunnerApi.Trigger.Default.getDefaultInstance()))
            .setAccumulationMode(RunnerApi.AccumulationMode.Enum.DISCARDING)
            .setOutputTime(RunnerApi.OutputTime.Enum.END_OF_WINDOW)
            .setClosingBehavior(RunnerApi.ClosingBehavior.Enum.EMIT_ALWAYS)
            .setOnTimeBehavior(RunnerApi.OnTimeBehavior.Enum.FIRE_ALWAYS)
            .build());
    descriptor.putPcollections(
        name,
        RunnerApi.PCollection.newBuilder()
            .setUniqueName(name)
            .setCoderId(coder)
            .setWindowingStrategyId(name)
            .setIsBounded(RunnerApi.IsBounded.Enum.BOUNDED)
            .build());
  }

  void add(String name, PTransform transform) {
    descriptor.putTransforms(name, transform);
    Stream.concat(
            transform.getInputsMap().values().stream(), transform.getOutputsMap().values().stream())
        .filter(collection -> !descriptor.containsPcollections(collection))
        .forEach(
            collection ->
                descriptor.putPcollections(
                    collection, components.getPcollectionsOrThrow(collection)));
    Payloads.parDo(transform)
        .getTimerFamilySpecsMap()
        .keySet()
        .forEach(family -> families.add(new Family(name, family)));
  }

  /**
   * Lets the engine send a collection that a transform reads.
   *
   * @param coderId null for the collection's own
   */
  void read(String collection, @Nullable String coderId, WireCoder coder) {
    input = coder;
    addPort(
        SOURCE,
        PTransform.newBuilder().putOutputs("output", collection),
        "beam:runner:source:v1",
        collection,
        coderId);
  }

  /** Lets the engine take a collection that a transform writes. */
  void write(String collection, WireCoder coder, WaitingElements.Taker taker) {
    String name = "streams-beam:sink:" + sinks.size();
    sinks.put(name, new Sink(coder, taker));
    addPort(
        name,
        PTransform.newBuilder().putInputs("input", collection),
        "beam:runner:sink:v1",
        collection,
        null);
  }

  private void addPort(
      String name,
      PTransform.Builder port,
      String urn,
      String collectionId,
      @Nullable String coderId) {
    RunnerApi.PCollection collection = descriptor.getPcollectionsOrThrow(collectionId);
    String windows =
        descriptor
            .getWindowingStrategiesOrThrow(collection.getWindowingStrategyId())
            .getWindowCoderId();
    ports.put(
        name,
        addCoder(
            ModelCoders.WINDOWED_VALUE_CODER_URN,
            coderId == null ? collection.getCoderId() : coderId,
            windows));
    descriptor.putTransforms(
        name, port.setUniqueName(name).setSpec(FunctionSpec.newBuilder().setUrn(urn)).build());
  }

  WireCoder input() {
    return requireNonNull(input);
  }

  /** Lets the link's harness fetch it. */
  void registerWith(Link link) {
    if (registered) {
      return;
    }
    registered = true;
    ApiServiceDescriptor address = ApiServiceDescriptor.newBuilder().setUrl(link.address()).build();
    ports.forEach(
        (name, coder) -> {
          PTransform.Builder port = descriptor.getTransformsOrThrow(name).toBuilder();
          port.getSpecBuilder()
              .setPayload(
                  RemoteGrpcPort.newBuilder()
                      .setApiServiceDescriptor(address)
                      .setCoderId(coder)
                      .build()
                      .toByteString());
          descriptor.putTransforms(name, port.build());
        });
    descriptor.setStateApiServiceDescriptor(address);
    if (!families.isEmpty()) {
      descriptor.setTimerApiServiceDescriptor(address);
    }
    link.worker().register(descriptor.build());
  }
}
