package io.streamsbeam.translator.internal.submit;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.options.HarnessRequest;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.internal.bundle.BundleFile;
import java.util.ServiceLoader;
import org.apache.beam.sdk.options.PipelineOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands a job to the context that its options choose. */
public final class Submitter {
  private static final Logger LOG = LoggerFactory.getLogger(Submitter.class);

  private Submitter() {}

  public static JobHandle submit(JobSubmission submission) {
    PipelineOptions options = submission.options();
    StreamsContext context =
        Contexts.named(
            Contexts.chosen(options, submission.environment()), submission.environment());
    if (submission.foreign() && context.name().equals(Contexts.LOCAL)) {
      throw BundleFile.foreign(submission.bundle());
    }
    String harnessOption = HarnessRequest.of(options).firstGiven();
    if (harnessOption != null && !context.runsHarnesses()) {
      throw StreamsException.input(
          "%s needs an SDK harness, and the %s context has none. Use --contextType=FLINK, or leave it out."
              .formatted(harnessOption, context.name()));
    }
    SubmitHook hook = SubmitHook.current();
    hook.submitting(submission);
    if (UserText.given(options.as(StreamsPipelineOptions.class).getContextType()) == null) {
      hook.notice(Contexts.whyDefault(context.name()));
    }
    LOG.debug("Submitting {} to {}.", submission.jobName(), context.name());
    JobHandle job;
    try {
      job = context.submit(submission);
      for (SubmitListener listener :
          ServiceLoader.load(SubmitListener.class, Submitter.class.getClassLoader())) {
        listener.submitted(submission, job);
      }
    } finally {
      if (submission instanceof PipelineSubmission live) {
        live.deleteBundle();
      }
    }
    hook.submitted(submission, job);
    return job;
  }
}
