package io.streamsbeam.portable.internal.prepare;

import io.streamsbeam.engine.internal.element.EventTime;
import java.util.Set;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.Components;
import org.apache.beam.model.pipeline.v1.RunnerApi.FunctionSpec;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.model.pipeline.v1.RunnerApi.TestStreamPayload;
import org.apache.beam.sdk.util.construction.ModelCoders;
import org.apache.beam.sdk.util.construction.PTransformTranslation;
import org.apache.beam.sdk.util.construction.WindowingStrategyTranslation;

/** A prepared pipeline's parts, as the engine reads them. */
public final class JavaView {
  public static final String GLOBAL_WINDOWS = "beam:window_fn:global_windows:v1";

  private static final Set<String> JAVA_WINDOWS =
      Set.of(
          GLOBAL_WINDOWS,
          "beam:window_fn:fixed_windows:v1",
          "beam:window_fn:sliding_windows:v1",
          "beam:window_fn:session_windows:v1",
          WindowingStrategyTranslation.SERIALIZED_JAVA_WINDOWFN_URN);

  private JavaView() {}

  public static boolean hasWindowFn(RunnerApi.WindowingStrategy strategy) {
    return JAVA_WINDOWS.contains(strategy.getWindowFn().getUrn());
  }

  public static Components of(Components given) {
    Components.Builder view = given.toBuilder();
    // Texts are encoded as bytes are. Go's need not even be UTF-8.
    boolean readsTexts =
        given.getTransformsMap().values().stream().anyMatch(OpaqueCoders::isJavaStep);
    given
        .getCodersMap()
        .forEach(
            (id, coder) -> {
              String urn = coder.getSpec().getUrn();
              if (isOpaque(coder)
                  || (urn.equals(ModelCoders.STRING_UTF8_CODER_URN) && !readsTexts)) {
                view.putCoders(id, Payloads.coder(ModelCoders.BYTES_CODER_URN));
              }
            });
    given
        .getWindowingStrategiesMap()
        .forEach(
            (id, strategy) -> {
              if (!hasWindowFn(strategy)) {
                view.putWindowingStrategies(
                    id,
                    strategy.toBuilder()
                        .setWindowFn(FunctionSpec.newBuilder().setUrn(GLOBAL_WINDOWS))
                        .build());
              }
            });
    given
        .getTransformsMap()
        .forEach(
            (id, transform) -> {
              if (transform
                  .getSpec()
                  .getUrn()
                  .equals(PTransformTranslation.TEST_STREAM_TRANSFORM_URN)) {
                TestStreamPayload payload =
                    Payloads.parse(TestStreamPayload.parser(), transform.getSpec().getPayload());
                if (isOpaque(given.getCodersOrThrow(payload.getCoderId()))) {
                  PTransform.Builder changed = transform.toBuilder();
                  changed.getSpecBuilder().setPayload(fromNow(payload).toByteString());
                  view.putTransforms(id, changed.build());
                }
              }
            });
    return view.build();
  }

  private static boolean isOpaque(RunnerApi.Coder coder) {
    return coder.getSpec().getUrn().equals(ModelCoders.LENGTH_PREFIX_CODER_URN)
        && coder.getComponentCoderIds(0).startsWith(OpaqueCoders.RAW);
  }

  /** A harness sets timers by its own clock, so a test's processing time starts at the real one. */
  private static TestStreamPayload fromNow(TestStreamPayload payload) {
    TestStreamPayload.Event.Builder start = TestStreamPayload.Event.newBuilder();
    start
        .getProcessingTimeEventBuilder()
        .setAdvanceDuration(System.currentTimeMillis() - EventTime.START);
    return payload.toBuilder().addEvents(0, start).build();
  }
}
