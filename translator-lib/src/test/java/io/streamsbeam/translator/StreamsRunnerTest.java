package io.streamsbeam.translator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.ContextChoice;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.MetricValue;
import io.streamsbeam.translator.internal.Contexts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.PipelineResult.State;
import org.apache.beam.sdk.metrics.DistributionResult;
import org.apache.beam.sdk.metrics.GaugeResult;
import org.apache.beam.sdk.metrics.MetricQueryResults;
import org.apache.beam.sdk.metrics.MetricResult;
import org.apache.beam.sdk.metrics.MetricsFilter;
import org.apache.beam.sdk.metrics.StringSetResult;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.testing.TestPipeline;
import org.apache.beam.sdk.testing.TestPipelineOptions;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.util.HistogramData;
import org.apache.beam.sdk.util.UserCodeException;
import org.joda.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StreamsRunnerTest {
  @BeforeEach
  void reset() {
    ScriptedContext.state = JobState.RUNNING;
    ScriptedContext.failure = null;
    ScriptedContext.metrics = List.of();
  }

  private static Pipeline pipeline(String runner, String... more) {
    List<String> arguments =
        new ArrayList<>(List.of("--runner=" + runner, "--contextType= Scripted"));
    arguments.addAll(List.of(more));
    return Pipeline.create(
        PipelineOptionsFactory.fromArgs(arguments.toArray(String[]::new)).create());
  }

  @Test
  void returnsAtOnceAndGivesNullWhenTheTimeIsUp() throws IOException {
    PipelineResult result = pipeline("StreamsRunner").run();

    assertThat(result.getState()).isEqualTo(State.RUNNING);
    assertThat(result.waitUntilFinish(Duration.millis(5))).isNull();
    assertThat(result.cancel()).isEqualTo(State.CANCELLED);
    assertThat(result.waitUntilFinish()).isEqualTo(State.CANCELLED);
  }

  @Test
  void waitingThrowsTheUsersOwnExceptionOrElseItsText() {
    PipelineResult result = pipeline("StreamsRunner").run();
    IllegalStateException own = new IllegalStateException("boom");
    ScriptedContext.state = JobState.FAILED;

    ScriptedContext.failure = new JobFailure("Parse", "boom", "", UserCodeException.wrap(own));
    assertThatThrownBy(result::waitUntilFinish)
        .isInstanceOf(Pipeline.PipelineExecutionException.class)
        .cause()
        .isSameAs(own);

    ScriptedContext.failure = new JobFailure("Parse", "boom", "", null);
    assertThatThrownBy(result::waitUntilFinish).hasMessageContaining("in step 'Parse': boom");
    assertThat(result.getState()).isEqualTo(State.FAILED);
  }

  @Test
  void showsEveryKindOfMetricThroughBeamsFilters() {
    ScriptedContext.metrics =
        List.of(
            new JobMetric("A/B", "ns", "c", new MetricValue.Counter(5), new MetricValue.Counter(3)),
            new JobMetric("Other", "ns", "c", new MetricValue.Counter(9), null),
            metric(new MetricValue.Distribution(2, 7, 3, 4)),
            metric(new MetricValue.Gauge(8, 1000)),
            metric(new MetricValue.StringSet(Set.of("s"))),
            metric(new MetricValue.BoundedTrie(Set.of(List.of("t", "false")))),
            metric(new MetricValue.Histogram(List.of(1.0, 3.0, 5.0), List.of(1L, 2L), 0, 4)),
            metric(
                new MetricValue.Histogram(List.of(0.0, 2.0, 4.0, 8.0), List.of(0L, 0L, 1L), 0, 0)));

    MetricQueryResults found =
        pipeline("StreamsRunner")
            .run()
            .metrics()
            .queryMetrics(MetricsFilter.builder().addStep("B").build());

    assertThat(found.getCounters()).extracting(MetricResult::getAttempted).containsExactly(5L);
    assertThat(found.getCounters()).extracting(MetricResult::getCommitted).containsExactly(3L);
    assertThat(committed(found.getDistributions()))
        .containsExactly(DistributionResult.create(7, 2, 3, 4));
    assertThat(committed(found.getGauges())).extracting(GaugeResult::getValue).containsExactly(8L);
    assertThat(committed(found.getStringSets()))
        .containsExactly(StringSetResult.create(Set.of("s")));
    assertThat(committed(found.getBoundedTries()).get(0).getResult())
        .containsExactly(List.of("t", "false"));
    assertThat(committed(found.getHistograms()))
        .extracting(HistogramData::getBucketType)
        .containsExactly(
            HistogramData.LinearBuckets.of(1, 2, 2), HistogramData.ExponentialBuckets.of(0, 3));
    assertThat(committed(found.getHistograms()).get(0).getTotalCount()).isEqualTo(7);
  }

  private static JobMetric metric(MetricValue value) {
    return new JobMetric("A/B", "ns", "m", value, value);
  }

  private static <T> List<T> committed(Iterable<MetricResult<T>> results) {
    List<T> values = new ArrayList<>();
    results.forEach(result -> values.add(result.getCommitted()));
    return values;
  }

  @Test
  void theTestRunnerFailsAnAssertionThatFailedOrNeverRan() {
    Pipeline pipeline = pipeline("TestStreamsRunner");
    PAssert.that(pipeline.apply(Create.of(1))).containsInAnyOrder(1);

    ScriptedContext.state = JobState.DONE;
    assertThatThrownBy(pipeline::run)
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("0 of");

    MetricValue once = new MetricValue.Counter(1);
    ScriptedContext.metrics =
        List.of(
            new JobMetric("Check", PAssert.class.getName(), PAssert.SUCCESS_COUNTER, once, once));
    assertThat(pipeline.run().getState()).isEqualTo(State.DONE);

    AssertionError failed = new AssertionError("expected 2");
    ScriptedContext.state = JobState.FAILED;
    ScriptedContext.failure = new JobFailure("Check", "expected 2", "", failed);
    assertThatThrownBy(pipeline::run).isSameAs(failed);
  }

  @Test
  void aTestPipelineIsWaitedForOnThePlainRunnerToo() {
    PipelineOptions options = pipeline("StreamsRunner").getOptions();
    options.as(TestPipelineOptions.class).setTestTimeoutSeconds(1L);
    TestPipeline test = TestPipeline.fromOptions(options).enableAbandonedNodeEnforcement(false);

    assertThatThrownBy(test::run).hasMessageContaining("did not end within");
    assertThat(ScriptedContext.state).isEqualTo(JobState.CANCELLED);
  }

  @Test
  void helpNamesEveryOptionAndVariableOfIbmsRunner() {
    ByteArrayOutputStream help = new ByteArrayOutputStream();
    PipelineOptionsFactory.printHelp(
        new PrintStream(help, true, StandardCharsets.UTF_8), StreamsPipelineOptions.class);
    String names =
        """
        --runner= --streaming= --jobName= --appName= --contextType= --jarsToStage= --filesToStage=
        --beamToolkitDir= --tracingLevel= --traceTranslation= --traceRuntime= --bundleSize=
        --bundleMillis= --parallelWidths= --vcapServices= --serviceName= --restUrl= --userName=
        --userPassword= STREAMS_RUNNER_HOME STREAMS_BEAM_TOOLKIT VCAP_SERVICES STREAMS_INSTALL
        STREAMING_ANALYTICS_SERVICE_NAME STREAMS_DOMAIN_ID STREAMS_INSTANCE_ID
        """;
    assertThat(help.toString(StandardCharsets.UTF_8)).contains(names.split("\\s+"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--bundleSize=0|--bundleSize cannot be 0",
        "--checkpointMillis=-1|--checkpointMillis cannot be -1",
        "--parallelWidths=2,Map=x|'Map=x'",
        "--tracingLevel=loud|'loud'",
        "--environment_type=DOCKER|--contextType=FLINK",
        "--beamToolkitDir=/|--beamToolkitDir: '/' has no readable"
      })
  void refusesABadOptionByName(String option, String message) {
    assertThatThrownBy(() -> pipeline("StreamsRunner", option).run())
        .isInstanceOf(StreamsException.class)
        .hasMessageContaining(message);
  }

  @Test
  void theDefaultContextFollowsOptionsAndVariables() {
    PipelineOptions none = PipelineOptionsFactory.create();
    assertThat(ContextChoice.of(none, Map.of("VCAP_SERVICES", " "))).isEqualTo("LOCAL");
    assertThat(ContextChoice.of(none, Map.of("VCAP_SERVICES", "f")))
        .isEqualTo("STREAMING_ANALYTICS_SERVICE");
    assertThat(
            ContextChoice.of(
                PipelineOptionsFactory.fromArgs("--environment_type=LOOPBACK").create(), Map.of()))
        .isEqualTo("FLINK");
  }

  @Test
  void anUnknownContextListsTheKnownOnes(@TempDir Path home) throws IOException {
    Files.createDirectories(home.resolve("contexts/shelf"));
    assertThatThrownBy(
            () -> Contexts.named("scriptd", Map.of("STREAMS_BEAM_HOME", home.toString())))
        .hasMessageContaining("Did you mean SCRIPTED? Choose from SCRIPTED, SHELF.");
  }
}
