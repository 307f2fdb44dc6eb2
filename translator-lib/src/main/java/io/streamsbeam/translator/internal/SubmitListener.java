package io.streamsbeam.translator.internal;

import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;

/** Learns of every job that a context has accepted. Found with {@link java.util.ServiceLoader}. */
public interface SubmitListener {
  void submitted(Submission submission, StreamsContext context, JobHandle job);
}
