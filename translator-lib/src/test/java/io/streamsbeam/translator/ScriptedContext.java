package io.streamsbeam.translator;

import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;
import java.io.OutputStream;
import java.time.Instant;
import java.util.List;

/** A context whose job is in whatever state the test sets. */
public final class ScriptedContext implements StreamsContext, JobHandle {
  static volatile JobState state;
  static volatile JobFailure failure;
  static volatile List<JobMetric> metrics;

  @Override
  public String name() {
    return "SCRIPTED";
  }

  @Override
  public JobHandle submit(Submission submission) {
    return this;
  }

  @Override
  public String id() {
    return "7";
  }

  @Override
  public JobStatus status() {
    return new JobStatus(id(), "job", name(), state, Instant.EPOCH, null, failure);
  }

  @Override
  public JobMetrics metrics() {
    return new JobMetrics(metrics);
  }

  @Override
  public long copyLog(long position, OutputStream out) {
    return position;
  }

  @Override
  public void cancel() {
    state = JobState.CANCELLED;
  }
}
