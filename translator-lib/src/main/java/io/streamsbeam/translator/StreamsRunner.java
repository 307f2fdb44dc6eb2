package io.streamsbeam.translator;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.ContextChoice;
import io.streamsbeam.translator.internal.Contexts;
import io.streamsbeam.translator.internal.DefaultTempLocation;
import io.streamsbeam.translator.internal.KafkaRunnerCheck;
import io.streamsbeam.translator.internal.Logging;
import io.streamsbeam.translator.internal.OptionChecks;
import io.streamsbeam.translator.internal.RunnerHost;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineRunner;
import org.apache.beam.sdk.options.PipelineOptions;

/**
 * Runs a pipeline in the context that {@link StreamsPipelineOptions#getContextType} chooses. {@link
 * #run} returns as soon as the context has accepted the job.
 */
public final class StreamsRunner extends PipelineRunner<StreamsPipelineResult> {
  private final StreamsPipelineOptions options;
  private final KafkaRunnerCheck kafkaCheck;

  private StreamsRunner(StreamsPipelineOptions options) {
    this.options = options;
    this.kafkaCheck = new KafkaRunnerCheck(options);
  }

  /** Called by Beam, when the pipeline is created and again when it is run. */
  public static StreamsRunner fromOptions(PipelineOptions given) {
    StreamsPipelineOptions options = given.as(StreamsPipelineOptions.class);
    OptionChecks.check(options);
    Logging.translating(options);
    requireNonNull(RunnerHost.CURRENT.get()).configure(options);
    if (!hasBatchMode(options)) {
      options.setStreaming(true);
      // Only here, since a folder of one machine is no use to a cluster.
      DefaultTempLocation.set(options);
    }
    return new StreamsRunner(options);
  }

  @Override
  public StreamsPipelineResult run(Pipeline pipeline) {
    // A TestPipeline counts its assertions as soon as this returns.
    return TestStreamsRunner.isTestPipeline(pipeline)
        ? new TestStreamsRunner(this, options).run(pipeline)
        : submit(pipeline);
  }

  StreamsPipelineResult submit(Pipeline pipeline) {
    kafkaCheck.passed();
    return new StreamsPipelineResult(
        requireNonNull(RunnerHost.CURRENT.get()).submit(pipeline, options));
  }

  private static boolean hasBatchMode(PipelineOptions options) {
    String name = ContextChoice.of(options, System.getenv());
    try {
      return Contexts.named(name, System.getenv()).hasBatchMode();
    } catch (StreamsException unknown) {
      // The application may yet choose another. If not, submitting reports this.
      return false;
    }
  }
}
