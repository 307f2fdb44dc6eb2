package io.streamsbeam.context.bundle;

import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.OutputStream;
import java.time.Instant;

/**
 * What the BUNDLE context returns: a job that is done, so that nobody waits for it.
 *
 * @param id the bundle's path
 */
record WrittenBundle(String id, String name, Instant written) implements JobHandle {
  @Override
  public JobStatus status() {
    return new JobStatus(id, name, BundleContext.NAME, JobState.DONE, written, written, null);
  }

  @Override
  public JobMetrics metrics() {
    return JobMetrics.NONE;
  }

  @Override
  public long copyLog(long position, OutputStream out) {
    return position;
  }

  @Override
  public void cancel() {}
}
