package io.streamsbeam.context.local.internal.remote;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.internal.submit.Contexts;
import io.streamsbeam.translator.internal.submit.JobSubmission;
import io.streamsbeam.translator.internal.submit.SubmitListener;
import java.io.IOException;
import org.slf4j.LoggerFactory;

/** Gives each job of another context a folder, as soon as that context has accepted it. */
public final class Remembering implements SubmitListener {
  @Override
  public void submitted(JobSubmission submission, JobHandle job) {
    String context = Contexts.chosen(submission.options(), submission.environment());
    if (Contexts.is(context, Contexts.LOCAL) || Contexts.is(context, Contexts.BUNDLE)) {
      return;
    }
    try {
      new RemoteFolders(StateHome.of(submission.environment())).remember(job);
    } catch (IOException | StreamsException e) {
      // The job runs by now, so this must not make the submission look refused.
      LoggerFactory.getLogger(Remembering.class)
          .warn(
              "Job {} cannot be remembered, so commands need the options of its context: {}",
              job.id(),
              e.getMessage());
    }
  }
}
