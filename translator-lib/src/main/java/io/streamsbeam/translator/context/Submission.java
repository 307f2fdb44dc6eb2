package io.streamsbeam.translator.context;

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
}
