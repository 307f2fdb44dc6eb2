package io.streamsbeam.context.flink.internal.cluster;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns of each restart of a job, which all the while counts as running. */
final class RestartWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(RestartWarnings.class);

  /** An entry of Flink's history of exceptions. Its task is null if the job failed as a whole. */
  record Fault(long millis, @Nullable String task, String trace) {}

  private final FlinkJob job;
  private List<Fault> known = List.of();

  RestartWarnings(FlinkJob job) {
    this.job = job;
  }

  void announceNew() {
    try {
      List<Fault> faults = survived();
      for (int i = faults.size() - 1; i >= 0; i--) {
        if (!known.contains(faults.get(i))) {
          announce(faults.get(i));
        }
      }
      known = faults;
    } catch (StreamsException e) {
      LOG.debug("Cannot ask Flink for the job's restarts", e);
    }
  }

  private List<Fault> survived() {
    // In this order, since the fault that ends a job joins the history only once it has failed.
    List<Fault> faults = job.faults();
    return job.status().state() == JobState.FAILED
        ? job.faults().stream().skip(1).toList()
        : faults;
  }

  private static void announce(Fault fault) {
    JobFailure failure = FlinkFailure.of(fault.task(), fault.trace());
    LOG.warn(
        "Flink restarts the job after a failure{}: {}",
        failure.step() == null ? "" : " in step '" + failure.step() + "'",
        failure.message().lines().findFirst().orElse(""));
  }
}
