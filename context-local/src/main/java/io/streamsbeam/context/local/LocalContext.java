package io.streamsbeam.context.local;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.context.local.internal.folder.JobFolder;
import io.streamsbeam.context.local.internal.folder.JobFolders;
import io.streamsbeam.context.local.internal.launch.JobLauncher;
import io.streamsbeam.sdk.internal.topic.broker.BrokerCheck;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.submit.JobSubmission;
import java.util.List;
import java.util.Optional;
import org.apache.beam.sdk.options.PipelineOptions;

/** Runs jobs on the embedded engine. */
public final class LocalContext implements StreamsContext {
  @Override
  public String name() {
    return JobFolder.CONTEXT;
  }

  @Override
  public JobHandle submit(Submission submission) {
    JobSubmission job = JobSubmission.of(submission);
    BrokerCheck.requireInstanceIfNeeded(job.options(), job.environment());
    JobFolders folders = new JobFolders(StateHome.of(job.environment()));
    return new JobLauncher(folders, job.environment()).submit(job);
  }

  @Override
  public List<JobHandle> jobs(PipelineOptions options) {
    return List.copyOf(folders().list());
  }

  @Override
  public Optional<JobHandle> find(String id, PipelineOptions options) {
    return folders().find(id).map(JobHandle.class::cast);
  }

  private static JobFolders folders() {
    return new JobFolders(StateHome.of(System.getenv()));
  }
}
