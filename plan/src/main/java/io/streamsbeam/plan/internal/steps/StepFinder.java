package io.streamsbeam.plan.internal.steps;

import io.streamsbeam.plan.internal.ParallelWidths;
import io.streamsbeam.plan.internal.Planner;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.plan.internal.Step.Input;
import io.streamsbeam.plan.internal.Step.Kind;
import io.streamsbeam.plan.internal.Step.Partitioning;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.util.SerializableUtils;
import org.apache.beam.sdk.util.construction.PTransformTranslation;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Picks the steps of a portable pipeline, names them and gives each its width. */
public final class StepFinder {
  private static final Logger LOG = LoggerFactory.getLogger(StepFinder.class);

  private static final ByteString VOID_CODER =
      ByteString.copyFrom(SerializableUtils.serializeToByteArray(VoidCoder.of()));

  private final RunnerApi.Pipeline pipeline;
  private final RunnerApi.Components components;
  private final ParallelWidths widths;

  private final Map<String, Chosen> chosen = new LinkedHashMap<>();
  private final Map<String, String> producers = new HashMap<>();

  private record Chosen(RunnerApi.PTransform transform, String name, Kind kind) {}

  public StepFinder(RunnerApi.Pipeline pipeline, ParallelWidths widths) {
    this.pipeline = pipeline;
    this.components = pipeline.getComponents();
    this.widths = widths;
  }

  /** The steps, each after its producers and not yet fused. */
  public List<Step> steps() {
    Map<String, Step> steps = new LinkedHashMap<>();
    try {
      for (String id : pipeline.getRootTransformIdsList()) {
        choose(id, components.getTransformsOrThrow(id).getUniqueName());
      }
      for (String id : chosen.keySet()) {
        addAfterItsProducers(id, steps);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    warnOfUnmatchedPaths();
    return List.copyOf(steps.values());
  }

  private void choose(String id, String name) throws IOException {
    RunnerApi.PTransform transform = components.getTransformsOrThrow(id);
    Kind kind = StepKinds.of(transform, components);
    if (kind != null) {
      chosen.put(id, new Chosen(transform, name, kind));
      transform.getOutputsMap().values().forEach(output -> producers.put(output, id));
      return;
    }
    for (String partId : transform.getSubtransformsList()) {
      String part = components.getTransformsOrThrow(partId).getUniqueName();
      // ParDo.of wraps its one primitive; users know the step by the wrapper's name.
      boolean wrapped =
          transform.getSubtransformsCount() == 1 && part.startsWith(name + "/ParMultiDo(");
      choose(partId, wrapped ? name : part);
    }
  }

  private void addAfterItsProducers(String id, Map<String, Step> steps) throws IOException {
    if (steps.containsKey(id)) {
      return;
    }
    Chosen step = Objects.requireNonNull(chosen.get(id));
    Set<String> sideInputs = sideInputTags(step.transform());
    boolean anyChannel = step.transform().containsAnnotations(Planner.RANDOM_KEY);
    List<Input> inputs = new ArrayList<>();
    for (var input : new TreeMap<>(step.transform().getInputsMap()).entrySet()) {
      String producer = Objects.requireNonNull(producers.get(input.getValue()), input.getValue());
      addAfterItsProducers(producer, steps);
      Partitioning partitioning =
          sideInputs.contains(input.getKey())
              ? Partitioning.BROADCAST
              : anyChannel ? Partitioning.ROUND_ROBIN : Partitioning.BY_KEY;
      inputs.add(new Input(input.getValue(), producer, partitioning));
    }
    List<String> outputs = List.copyOf(new TreeMap<>(step.transform().getOutputsMap()).values());
    steps.put(id, new Step(id, step.name(), step.kind(), widthOf(step), 0, inputs, outputs));
  }

  private static Set<String> sideInputTags(RunnerApi.PTransform transform) throws IOException {
    return transform.getSpec().getUrn().equals(PTransformTranslation.PAR_DO_TRANSFORM_URN)
        ? RunnerApi.ParDoPayload.parseFrom(transform.getSpec().getPayload())
            .getSideInputsMap()
            .keySet()
        : Set.of();
  }

  private boolean hasVoidKey(RunnerApi.PTransform transform) throws IOException {
    Set<String> sideInputs = sideInputTags(transform);
    for (var input : transform.getInputsMap().entrySet()) {
      RunnerApi.Coder coder =
          components.getCodersOrThrow(
              components.getPcollectionsOrThrow(input.getValue()).getCoderId());
      if (!sideInputs.contains(input.getKey())
          && coder.getSpec().getUrn().equals(Fusion.KV_CODER_URN)
          && components
              .getCodersOrThrow(coder.getComponentCoderIds(0))
              .getSpec()
              .getPayload()
              .equals(VOID_CODER)) {
        return true;
      }
    }
    return false;
  }

  private int widthOf(Chosen step) throws IOException {
    boolean single =
        switch (step.kind()) {
          case IMPULSE, TEST_STREAM -> true;
          // These stay wide, so that a combiner behind them is still lifted into every channel.
          case WINDOW, FLATTEN -> false;
          default -> hasVoidKey(step.transform());
        };
    return single ? 1 : widths.widthOf(namesWithin(step.transform(), new ArrayList<>()));
  }

  private List<String> namesWithin(RunnerApi.PTransform transform, List<String> names) {
    names.add(transform.getUniqueName());
    for (String part : transform.getSubtransformsList()) {
      namesWithin(components.getTransformsOrThrow(part), names);
    }
    return names;
  }

  private void warnOfUnmatchedPaths() {
    List<String> names = new ArrayList<>();
    chosen.values().forEach(step -> namesWithin(step.transform(), names));
    for (ParallelWidths.Rule rule : widths.rules()) {
      if (!rule.matchesAny(names)) {
        LOG.warn(
            "--parallelWidths: '{}' matches no step. 'streams-beam graph' lists the steps.",
            rule.path());
      }
    }
  }
}
