package io.streamsbeam.translator.context;

import java.util.List;
import java.util.Optional;
import org.apache.beam.sdk.options.PipelineOptions;

/** A place where jobs run. Implementations are found with {@link java.util.ServiceLoader}. */
public interface StreamsContext {
  /** The value of {@code --contextType} that selects this context, in any letter case. */
  String name();

  /** Starts the job, and returns as soon as the context has accepted it. */
  JobHandle submit(Submission submission);

  /** Whether it runs user code in SDK harnesses. If not, the runner refuses their options. */
  default boolean runsHarnesses() {
    return false;
  }

  /** False if it only writes the job down, for another context to run later. */
  default boolean runsJobs() {
    return true;
  }

  /** Whether it has a batch mode. If not, the runner sets {@code --streaming}. */
  default boolean hasBatchMode() {
    return false;
  }

  /** Whether it honours {@link Submission#savepoint}. If not, the runner refuses one. */
  default boolean startsFromSavepoints() {
    return false;
  }

  /** Whether it honours all of {@link Submission#startingState}. If not, the runner refuses it. */
  default boolean updatesJobs() {
    return false;
  }

  /** The jobs of the place that the options select, oldest first. */
  default List<JobHandle> jobs(PipelineOptions options) {
    return List.of();
  }

  /** The job with this id, if the place that the options select has one. */
  default Optional<JobHandle> find(String id, PipelineOptions options) {
    return jobs(options).stream().filter(job -> job.id().equals(id)).findFirst();
  }
}
