package io.streamsbeam.store.internal.remote;

import io.streamsbeam.base.internal.Notices;
import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.Failures;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.RemoteFolder;
import io.streamsbeam.store.internal.RemoteFolders;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.SubmitListener;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/** Gives each job of another context a folder, as soon as that context has accepted it. */
public final class Remembering implements SubmitListener {
  @Override
  public void submitted(Submission submission, StreamsContext context, JobHandle job) {
    if (!context.runsJobs() || context.name().equals(JobFolder.CONTEXT)) {
      return;
    }
    try {
      RemoteFolders folders = new RemoteFolders(StateHome.of(submission.environment()));
      List<RemoteFolder> earlier = folders.list(unreadable -> {});
      folders.remember(job);
      earlier.stream()
          .filter(
              other -> other.connection().equals(job.connection()) && !other.id().equals(job.id()))
          .flatMap(other -> activeNamesake(other, submission, context).stream())
          .findFirst()
          .ifPresent(other -> Notices.print(Failures.namesakeWarning(other)));
    } catch (IOException | StreamsException e) {
      // The job runs by now, so this must not make the submission look refused.
      LoggerFactory.getLogger(JobFolder.LOGGER)
          .warn(
              "Job {} cannot be remembered, so commands need the options of its context: {}",
              job.id(),
              e.getMessage());
    }
  }

  /** What is remembered may be stale, so the job's context has the last word. */
  private static Optional<JobStatus> activeNamesake(
      RemoteFolder other, Submission submission, StreamsContext context) {
    try {
      JobStatus status = other.status();
      if (status.state().isTerminal()
          || !status.name().equals(submission.jobName())
          || !status.context().equals(context.name())) {
        return Optional.empty();
      }
      if (!other.embedded()) {
        Optional<JobHandle> there = context.find(other.id(), submission.options());
        if (there.isEmpty()) {
          return Optional.empty();
        }
        status = there.get().status();
        other.update(status);
      }
      return Optional.of(status).filter(now -> !now.state().isTerminal());
    } catch (IOException | StreamsException unknown) {
      return Optional.empty();
    }
  }
}
