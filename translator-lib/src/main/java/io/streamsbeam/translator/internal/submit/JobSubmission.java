package io.streamsbeam.translator.internal.submit;

import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.job.Secrets;
import io.streamsbeam.translator.internal.staging.Staging;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptions;

/** All that the contexts of this product need of a submission. */
public interface JobSubmission extends Submission {
  /** Every submission that the runner or the tool makes is one of these. */
  static JobSubmission of(Submission submission) {
    return (JobSubmission) submission;
  }

  /** The variables of the process that submits. */
  Map<String, String> environment();

  /** A name for files, without an extension: the application's jar, bundle or class. */
  String applicationName();

  /** Whether IBM's compiler made the bundle. The methods below this one then refuse. */
  default boolean foreign() {
    return false;
  }

  Secrets secrets();

  /** A live pipeline is translated at the first call, which changes its reads. */
  JobGraph graph();

  /** Whether the job ends by itself. */
  boolean bounded();

  /** A new copy of the options as the job must see them, with parameters and secrets. */
  PipelineOptions jobOptions();

  Staging staging();

  /** Whether this JVM has the job's classes. If not, {@link #bundle} needs a JVM of its own. */
  boolean runsInThisJvm();

  /** Like {@link #bundle}, to a file that stays. It is replaced at once, or not at all. */
  void writeBundle(Path file) throws IOException;
}
