package io.streamsbeam.context.flink.internal.translate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.context.flink.internal.harness.Harness;
import io.streamsbeam.sdk.internal.options.HarnessRequest;
import io.streamsbeam.translator.internal.graph.GraphTranslator;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.SdkHarnessOptions;
import org.apache.beam.sdk.options.SdkHarnessOptions.LogLevel;
import org.apache.beam.sdk.runners.TransformHierarchy;
import org.apache.beam.sdk.state.MapState;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.resourcehints.ResourceHints;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FlinkSettingsTest {
  private static final RunnerApi.Pipeline BOUNDED = pipeline(GenerateSequence.from(0).to(9));
  private static final RunnerApi.Pipeline UNBOUNDED = pipeline(GenerateSequence.from(0));

  private final Logger logger = Logger.getLogger(FlinkSettings.class.getName());
  private final List<String> warnings = new ArrayList<>();

  @BeforeEach
  void collectWarnings() {
    logger.setFilter(record -> !warnings.add(record.getMessage()));
  }

  private static RunnerApi.Pipeline pipeline(PTransform<PBegin, ?> steps) {
    Pipeline pipeline =
        Pipeline.forTransformHierarchy(
            new TransformHierarchy(ResourceHints.create()), PipelineOptionsFactory.create());
    pipeline.apply(steps);
    return GraphTranslator.translate(pipeline).pipeline();
  }

  private static FlinkPipelineOptions options(RunnerApi.Pipeline pipeline, String... arguments) {
    PipelineOptions given = PipelineOptionsFactory.fromArgs(arguments).create();
    Harness harness = Harness.of(HarnessRequest.of(given)).orElse(null);
    return new FlinkSettings(given, "job", pipeline, harness, null).options();
  }

  @Test
  void ourOptionsBecomeFlinks() {
    FlinkPipelineOptions options =
        options(
            UNBOUNDED,
            "--parallelWidths=3",
            "--bundleSize=7",
            "--bundleMillis=50",
            "--checkpointMillis=900",
            "--traceRuntime=INFO,my.app=DEBUG");

    assertThat(options.getParallelism()).isEqualTo(3);
    assertThat(options.getMaxBundleSize()).isEqualTo(7);
    assertThat(options.getMaxBundleTimeMills()).isEqualTo(50);
    assertThat(options.getCheckpointingInterval()).isEqualTo(900);
    SdkHarnessOptions harness = options.as(SdkHarnessOptions.class);
    assertThat(harness.getDefaultSdkHarnessLogLevel()).isEqualTo(LogLevel.INFO);
    assertThat(harness.getSdkHarnessLogLevelOverrides()).containsEntry("my.app", LogLevel.DEBUG);
    assertThat(warnings).isEmpty();
  }

  @Test
  void flinksOwnOptionsWin() {
    FlinkPipelineOptions options =
        options(
            UNBOUNDED,
            "--parallelWidths=3",
            "--parallelism=2",
            "--bundleSize=7",
            "--maxBundleSize=8",
            "--checkpointMillis=900",
            "--checkpointingInterval=100");

    assertThat(options.getParallelism()).isEqualTo(2);
    assertThat(options.getMaxBundleSize()).isEqualTo(8);
    assertThat(options.getCheckpointingInterval()).isEqualTo(100);
  }

  @Test
  void streamingFollowsThePipelineAndTheUser() {
    assertThat(options(BOUNDED).isStreaming()).isFalse();
    assertThat(options(BOUNDED, "--streaming").isStreaming()).isTrue();
    assertThat(options(UNBOUNDED, "--streaming=false").isStreaming()).isTrue();
  }

  @Test
  void whatCannotCarryOverGetsOneWarning() {
    options(BOUNDED, "--parallelWidths=2,Parse=4", "--jvmOptions=-Xmx1g", "--bundleSize=7");

    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("--parallelWidths", "--jvmOptions", "--bundleSize");
  }

  @Test
  void sourcesStayOnlyWhereCheckpointsNeedThem() {
    String checkpoints = "--checkpointMillis=900";

    assertThat(options(UNBOUNDED, checkpoints).getShutdownSourcesAfterIdleMs()).isZero();
    assertThat(
            options(UNBOUNDED, checkpoints, "--environment_type=LOOPBACK")
                .getShutdownSourcesAfterIdleMs())
        .isEqualTo(-1);
  }

  @Test
  void stateThatThePortableRunnerLacksIsRefusedByStep() {
    RunnerApi.Pipeline pipeline =
        pipeline(
            new PTransform<PBegin, PCollection<Void>>() {
              @Override
              public PCollection<Void> expand(PBegin begin) {
                return begin.apply(Create.of(KV.of(1, 1))).apply("Keep", ParDo.of(new Keep()));
              }
            });

    assertThatThrownBy(
            () -> PortablePipeline.forFlink(pipeline, null, PipelineOptionsFactory.create()))
        .hasMessageContainingAll("Keep/ParMultiDo(Keep)", "has map, set or ordered state");
  }

  static final class Keep extends DoFn<KV<Integer, Integer>, Void> {
    @StateId("seen")
    final StateSpec<MapState<Integer, Integer>> seenSpec = StateSpecs.map();

    @ProcessElement
    public void process(@StateId("seen") MapState<Integer, Integer> seen) {
      seen.put(1, 1);
    }
  }
}
