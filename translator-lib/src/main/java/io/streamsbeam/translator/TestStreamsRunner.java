package io.streamsbeam.translator;

import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.ContextChoice;
import io.streamsbeam.translator.internal.DefaultTempLocation;
import io.streamsbeam.translator.internal.TestJobs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineRunner;
import org.apache.beam.sdk.metrics.MetricNameFilter;
import org.apache.beam.sdk.metrics.MetricResult;
import org.apache.beam.sdk.metrics.MetricsFilter;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.testing.TestPipelineOptions;
import org.joda.time.Duration;

/**
 * {@link StreamsRunner} for tests: it waits for the job, and fails if a {@code PAssert} failed or
 * never ran. The job runs on this machine unless {@code contextType} says otherwise.
 */
public final class TestStreamsRunner extends PipelineRunner<StreamsPipelineResult> {
  private final StreamsRunner runner;
  private final StreamsPipelineOptions options;

  TestStreamsRunner(StreamsRunner runner, StreamsPipelineOptions options) {
    this.runner = runner;
    this.options = options;
  }

  /** Called by Beam. */
  public static TestStreamsRunner fromOptions(PipelineOptions options) {
    return new TestStreamsRunner(
        StreamsRunner.fromOptions(options), options.as(StreamsPipelineOptions.class));
  }

  /** By name, since the class cannot be loaded without JUnit. */
  static boolean isTestPipeline(Pipeline pipeline) {
    return pipeline.getClass().getName().equals("org.apache.beam.sdk.testing.TestPipeline");
  }

  @Override
  public StreamsPipelineResult run(Pipeline pipeline) {
    // The credentials in a developer's shell must not send a test to the cloud.
    if (UserText.given(options.getContextType()) == null) {
      options.setContextType(ContextChoice.onThisMachine(options));
    }
    Duration limit = Duration.ZERO;
    if (isTestPipeline(pipeline)) {
      TestPipelineOptions test = options.as(TestPipelineOptions.class);
      if (options.getTempLocation() == null || DefaultTempLocation.isSetIn(options)) {
        options.setTempLocation(
            Objects.requireNonNullElseGet(test.getTempRoot(), TestStreamsRunner::temporaryFolder));
      }
      if (!test.isBlockOnRun()) {
        return TestJobs.submit(options, () -> runner.submit(pipeline));
      }
      limit =
          Duration.standardSeconds(Objects.requireNonNullElse(test.getTestTimeoutSeconds(), 0L));
    }
    int expected = countAssertions(pipeline);
    StreamsPipelineResult result = TestJobs.submit(options, () -> runner.submit(pipeline));
    await(result, limit);
    long succeeded = countSuccesses(result);
    if (succeeded < expected) {
      throw new AssertionError(
          "Only %d of the pipeline's %d PAsserts ran and succeeded."
              .formatted(succeeded, expected));
    }
    return result;
  }

  private static void await(StreamsPipelineResult result, Duration limit) {
    try {
      if (result.waitUntilFinish(limit) == null) {
        result.cancel();
        throw new AssertionError(
            "The job did not end within --testTimeoutSeconds=" + limit.getStandardSeconds() + ".");
      }
    } catch (Pipeline.PipelineExecutionException e) {
      if (e.getCause() instanceof AssertionError failed) {
        throw failed;
      }
      throw e;
    }
  }

  private static int countAssertions(Pipeline pipeline) {
    try {
      return PAssert.countAsserts(pipeline);
    } catch (NoClassDefFoundError withoutTestLibraries) {
      // Then the pipeline cannot have used PAssert either.
      return 0;
    }
  }

  private static long countSuccesses(StreamsPipelineResult result) {
    MetricNameFilter name =
        MetricNameFilter.named("org.apache.beam.sdk.testing.PAssert", PAssert.SUCCESS_COUNTER);
    long succeeded = 0;
    for (MetricResult<Long> counter :
        result
            .metrics()
            .queryMetrics(MetricsFilter.builder().addNameFilter(name).build())
            .getCounters()) {
      succeeded += counter.getAttempted() > 0 ? 1 : 0;
    }
    return succeeded;
  }

  private static String temporaryFolder() {
    try {
      return Scratch.create().path().toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
