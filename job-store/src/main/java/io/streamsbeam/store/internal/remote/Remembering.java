package io.streamsbeam.store.internal.remote;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.RemoteFolders;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.SubmitListener;
import java.io.IOException;
import org.slf4j.LoggerFactory;

/** Gives each job of another context a folder, as soon as that context has accepted it. */
public final class Remembering implements SubmitListener {
  @Override
  public void submitted(Submission submission, StreamsContext context, JobHandle job) {
    if (!context.runsJobs() || context.name().equals(JobFolder.CONTEXT)) {
      return;
    }
    try {
      new RemoteFolders(StateHome.of(submission.environment())).remember(job);
    } catch (IOException | StreamsException e) {
      // The job runs by now, so this must not make the submission look refused.
      LoggerFactory.getLogger(JobFolder.LOGGER)
          .warn(
              "Job {} cannot be remembered, so commands need the options of its context: {}",
              job.id(),
              e.getMessage());
    }
  }
}
