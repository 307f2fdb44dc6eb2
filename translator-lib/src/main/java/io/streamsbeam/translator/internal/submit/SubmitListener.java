package io.streamsbeam.translator.internal.submit;

import io.streamsbeam.translator.context.JobHandle;

/** Learns of every job that a context has accepted. Found with {@link java.util.ServiceLoader}. */
public interface SubmitListener {
  void submitted(JobSubmission submission, JobHandle job);
}
