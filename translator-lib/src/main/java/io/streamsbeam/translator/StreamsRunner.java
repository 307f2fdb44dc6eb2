package io.streamsbeam.translator;

import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.translator.internal.job.OptionChecks;
import io.streamsbeam.translator.internal.submit.Contexts;
import io.streamsbeam.translator.internal.submit.JobSubmission;
import io.streamsbeam.translator.internal.submit.PipelineSubmission;
import io.streamsbeam.translator.internal.submit.SubmitHook;
import io.streamsbeam.translator.internal.submit.Submitter;
import io.streamsbeam.translator.internal.trace.Logging;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineRunner;
import org.apache.beam.sdk.options.PipelineOptions;

/**
 * Runs a pipeline in the context that {@link StreamsPipelineOptions#getContextType} chooses. {@link
 * #run} returns as soon as the context has accepted the job.
 */
public final class StreamsRunner extends PipelineRunner<StreamsPipelineResult> {
  private final StreamsPipelineOptions options;

  private StreamsRunner(StreamsPipelineOptions options) {
    this.options = options;
  }

  /** Called by Beam, when the pipeline is created and again when it is run. */
  public static StreamsRunner fromOptions(PipelineOptions given) {
    StreamsPipelineOptions options = given.as(StreamsPipelineOptions.class);
    OptionChecks.check(options);
    Logging.translating(options);
    SubmitHook.current().context().ifPresent(options::setContextType);
    // Our engine has no batch mode. Flink has one.
    if (!Contexts.is(Contexts.chosen(options, System.getenv()), Contexts.FLINK)) {
      options.setStreaming(true);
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
    JobSubmission submission = new PipelineSubmission(pipeline, options, System.getenv());
    boolean onlyBundled =
        Contexts.is(Contexts.chosen(options, submission.environment()), Contexts.BUNDLE);
    return new StreamsPipelineResult(
        Submitter.submit(submission), onlyBundled || submission.detached());
  }
}
