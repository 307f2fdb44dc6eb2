package io.streamsbeam.translator.context;

import io.streamsbeam.bundle.internal.BundleFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptions;

/** A job on its way to a context: a live pipeline, or a bundle that was built earlier. */
public interface Submission {
  String jobName();

  /** The options of this submission, secrets included. */
  PipelineOptions options();

  /** Submission-time parameters, by name. */
  Map<String, String> parameters();

  /** The job configuration overlay as JSON, with the job's name, tracing and parameters. */
  String overlay();

  /** Whether the job must outlive this process. */
  boolean detached();

  /** The application's pipeline; empty when a bundle is submitted. */
  Optional<Pipeline> pipeline();

  /**
   * The job as a bundle. For a live pipeline the first call writes a temporary file, which is
   * deleted when {@link StreamsContext#submit} returns.
   */
  Path bundle();

  /** The variables of the process that submits. */
  default Map<String, String> environment() {
    return System.getenv();
  }

  /** A name for files, without an extension: that of the application's jar, bundle or class. */
  default String applicationName() {
    return jobName();
  }

  /** The values of the secret options that the job needs, by name. No bundle holds them. */
  default Map<String, String> secrets() {
    return Map.of();
  }

  /** Whether IBM's compiler made the bundle. It then has no {@link #program}. */
  default boolean foreign() {
    return false;
  }

  /** What runs, for a context that does more than pass {@link #bundle} on. */
  default Program program() {
    throw BundleFile.foreign(bundle());
  }

  /**
   * The savepoint that the job starts from, as the user named it. Only a context that {@linkplain
   * StreamsContext#startsFromSavepoints can use one} is given one.
   */
  default Optional<String> savepoint() {
    return startingState().map(StartingState::savepoint);
  }

  /**
   * The state that the job starts with. Only a context that {@linkplain StreamsContext#updatesJobs
   * updates jobs} is given more than a plain {@link #savepoint}.
   */
  default Optional<StartingState> startingState() {
    return Optional.empty();
  }
}
