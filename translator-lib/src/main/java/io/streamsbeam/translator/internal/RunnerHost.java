package io.streamsbeam.translator.internal;

import io.streamsbeam.base.internal.Notices;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.beam.sdk.Pipeline;

/** The program that called the application's {@code main}: the tool, or a plain java command. */
public interface RunnerHost {
  /** Beam makes the runner, so nothing can be passed to it. */
  AtomicReference<RunnerHost> CURRENT = new AtomicReference<>(RunnerHost::submitAlone);

  /** What the application is about to do with a job. */
  enum Use {
    WAIT,
    /** It has asked for the job's state or metrics again and again. */
    POLL,
    CANCEL
  }

  /** A submitted job. Its observer runs on the application's thread, and may block it for good. */
  record Submitted(JobHandle job, Consumer<Use> observer) {}

  /** Overrides options, before the pipeline is built. */
  default void configure(StreamsPipelineOptions options) {}

  /** Runs on the application's thread, and may block it for good. */
  Submitted submit(Pipeline pipeline, StreamsPipelineOptions options);

  @SuppressWarnings("SystemExitOutsideMain")
  private static Submitted submitAlone(Pipeline pipeline, StreamsPipelineOptions options) {
    Submission submission =
        new PipelineSubmission(pipeline, options, System.getenv(), PipelineSubmission.Flags.NONE);
    StreamsContext context = Submitter.contextFor(submission);
    return new Submitted(
        Submitter.submit(submission, context),
        use -> {
          // Nothing but the end of the process stops a loop that waits for a bundle's metrics.
          if (use == Use.POLL && !context.runsJobs()) {
            Notices.print(
                "The bundle is written, and no job runs. Ending the application, which keeps polling.");
            System.exit(0);
          }
        });
  }
}
