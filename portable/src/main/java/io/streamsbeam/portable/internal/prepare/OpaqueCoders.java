package io.streamsbeam.portable.internal.prepare;

import io.streamsbeam.plan.internal.Planner;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.CombinePayload;
import org.apache.beam.model.pipeline.v1.RunnerApi.Components;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.model.pipeline.v1.RunnerApi.ParDoPayload;
import org.apache.beam.sdk.util.construction.ModelCoders;
import org.apache.beam.sdk.util.construction.PTransformTranslation;

/**
 * Puts a length before every value that the engine need not or cannot decode. Such a coder keeps
 * its id, so all that refer to it change together.
 */
final class OpaqueCoders {
  static final String JAVA_CODER = "beam:coders:javasdk:0.1";

  /**
   * Before the id of a coder as the SDK gave it. The engine takes a length around one for bytes.
   */
  static final String RAW = "raw:";

  private static final Set<String> WINDOWS =
      Set.of(ModelCoders.GLOBAL_WINDOW_CODER_URN, ModelCoders.INTERVAL_WINDOW_CODER_URN);

  private static final Set<String> BASIC =
      Set.of(
          ModelCoders.KV_CODER_URN,
          ModelCoders.ITERABLE_CODER_URN,
          ModelCoders.BYTES_CODER_URN,
          ModelCoders.STRING_UTF8_CODER_URN,
          ModelCoders.INT64_CODER_URN,
          ModelCoders.BOOL_CODER_URN,
          ModelCoders.DOUBLE_CODER_URN,
          ModelCoders.TIMER_CODER_URN,
          ModelCoders.GLOBAL_WINDOW_CODER_URN,
          ModelCoders.INTERVAL_WINDOW_CODER_URN);

  private final Draft draft;
  private final Components.Builder components;

  /** The shapes of the coders whose values Java's steps see. */
  private final Set<List<Object>> decoded = new HashSet<>();

  OpaqueCoders(Draft draft) {
    this.draft = draft;
    this.components = draft.components;
  }

  /** Returns the id of a new coder that puts a length before all that this one writes. */
  static String wrap(Draft draft, String id) {
    return draft.addCoder(ModelCoders.LENGTH_PREFIX_CODER_URN, raw(draft, id));
  }

  /** Whether the transform is Java's code, and runs in the engine. */
  static boolean isJavaStep(PTransform transform) {
    return !transform.containsAnnotations(Planner.IN_HARNESS)
        && switch (transform.getSpec().getUrn()) {
          case PTransformTranslation.PAR_DO_TRANSFORM_URN,
              PTransformTranslation.ASSIGN_WINDOWS_TRANSFORM_URN,
              PTransformTranslation.COMBINE_PER_KEY_TRANSFORM_URN,
              "beam:transform:read:v1" ->
              true;
          default -> false;
        };
  }

  private static String raw(Draft draft, String id) {
    if (id.startsWith(RAW) || draft.components.containsCoders(RAW + id)) {
      return id.startsWith(RAW) ? id : RAW + id;
    }
    RunnerApi.Coder coder = draft.components.getCodersOrThrow(id);
    List<String> parts =
        coder.getComponentCoderIdsList().stream().map(part -> raw(draft, part)).toList();
    draft.components.putCoders(
        RAW + id,
        coder.toBuilder().clearComponentCoderIds().addAllComponentCoderIds(parts).build());
    return RAW + id;
  }

  void rewrite() {
    draft.transforms().values().forEach(this::noteJava);
    Set<String> opaque = new TreeSet<>(components.getCodersMap().keySet());
    opaque.removeIf(id -> id.startsWith(RAW) || staysAsItIs(id));
    opaque.forEach(id -> raw(draft, id));
    Map.copyOf(components.getWindowingStrategiesMap())
        .forEach(
            (id, strategy) ->
                components.putWindowingStrategies(
                    id,
                    strategy.toBuilder()
                        .setWindowCoderId(windowCoder(strategy.getWindowCoderId()))
                        .build()));
    for (String id : opaque) {
      RunnerApi.Coder given = components.getCodersOrThrow(RAW + id);
      components.putCoders(
          id,
          given.getSpec().getUrn().equals(ModelCoders.LENGTH_PREFIX_CODER_URN)
              ? given
              : Payloads.coder(ModelCoders.LENGTH_PREFIX_CODER_URN, RAW + id));
    }
    draft.transforms(PTransformTranslation.PAR_DO_TRANSFORM_URN).forEach(this::matchTimers);
  }

  private void noteJava(PTransform transform) {
    boolean javasTestStream =
        transform.getSpec().getUrn().equals(PTransformTranslation.TEST_STREAM_TRANSFORM_URN)
            && transform.getOutputsMap().values().stream()
                .noneMatch(output -> draft.coderOf(output).contains(RAW));
    if (!isJavaStep(transform) && !javasTestStream) {
      return;
    }
    Stream.concat(
            transform.getInputsMap().values().stream(), transform.getOutputsMap().values().stream())
        .forEach(collection -> noteDecoded(draft.coderOf(collection)));
    noteDecoded(Payloads.parDo(transform).getRestrictionCoderId());
    if (transform.getSpec().getUrn().equals(PTransformTranslation.COMBINE_PER_KEY_TRANSFORM_URN)) {
      noteDecoded(
          Payloads.parse(CombinePayload.parser(), transform.getSpec().getPayload())
              .getAccumulatorCoderId());
    }
  }

  private void noteDecoded(String id) {
    if (!id.isEmpty() && decoded.add(draft.shape(id))) {
      components.getCodersOrThrow(id).getComponentCoderIdsList().forEach(this::noteDecoded);
    }
  }

  private boolean staysAsItIs(String id) {
    RunnerApi.Coder coder = components.getCodersOrThrow(id);
    String urn = coder.getSpec().getUrn();
    if (urn.equals(ModelCoders.LENGTH_PREFIX_CODER_URN)) {
      return decoded.contains(draft.shape(id))
          && isKnownToJava(components.getCodersOrThrow(coder.getComponentCoderIds(0)));
    }
    return BASIC.contains(urn) || (isKnownToJava(coder) && decoded.contains(draft.shape(id)));
  }

  private static boolean isKnownToJava(RunnerApi.Coder coder) {
    return coder.getSpec().getUrn().equals(JAVA_CODER)
        || ModelCoders.urns().contains(coder.getSpec().getUrn());
  }

  /** The engine must know when a window ends, also one that it cannot decode. */
  private String windowCoder(String id) {
    RunnerApi.Coder coder = components.getCodersOrThrow(id);
    String urn = coder.getSpec().getUrn();
    if (WINDOWS.contains(urn) || urn.equals(JAVA_CODER)) {
      return raw(draft, id);
    }
    String window =
        urn.equals(ModelCoders.CUSTOM_WINDOW_CODER_URN) ? coder.getComponentCoderIds(0) : id;
    return draft.addCoder(ModelCoders.CUSTOM_WINDOW_CODER_URN, wrap(draft, window));
  }

  /** A timer finds its state only if it spells key and window as the elements do. */
  private void matchTimers(String id, PTransform transform) {
    ParDoPayload payload = Payloads.parDo(transform);
    if (payload.getTimerFamilySpecsCount() == 0
        || !transform.containsAnnotations(Planner.IN_HARNESS)) {
      return;
    }
    RunnerApi.PCollection input = components.getPcollectionsOrThrow(Payloads.mainInput(transform));
    String coder =
        draft.addCoder(
            ModelCoders.TIMER_CODER_URN,
            components.getCodersOrThrow(input.getCoderId()).getComponentCoderIds(0),
            components
                .getWindowingStrategiesOrThrow(input.getWindowingStrategyId())
                .getWindowCoderId());
    ParDoPayload.Builder matched = payload.toBuilder();
    payload
        .getTimerFamilySpecsMap()
        .forEach(
            (family, spec) ->
                matched.putTimerFamilySpecs(
                    family, spec.toBuilder().setTimerFamilyCoderId(coder).build()));
    PTransform.Builder changed = transform.toBuilder();
    changed.getSpecBuilder().setPayload(matched.build().toByteString());
    components.putTransforms(id, changed.build());
  }
}
