package io.streamsbeam.context.local.internal.program;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.context.bundle.internal.MirrorFile;
import io.streamsbeam.context.local.internal.host.HostedJob;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.Failures;
import io.streamsbeam.store.internal.JobCommandLine;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.store.internal.JobLauncher;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.BundleSubmission;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Runs a bundle's job to its end. */
public final class BundleProgram {
  private static final int FAILED = 1;
  private static final int BAD_INPUT = 2;
  private static final Duration FOR_EVER = Duration.ofNanos(Long.MAX_VALUE);

  private final Path bundle;
  private final Map<String, String> environment;
  private final PrintStream out;
  private final PrintStream err;

  public BundleProgram(
      Path bundle, Map<String, String> environment, PrintStream out, PrintStream err) {
    this.bundle = bundle;
    this.environment = environment;
    this.out = out;
    this.err = err;
  }

  /** Returns the exit status. */
  public int run(List<String> arguments) throws InterruptedException {
    try {
      if (arguments.size() >= 2 && arguments.get(0).equals(JobCommandLine.JOB_FOLDER)) {
        // The launcher learns the outcome from the folder, and tells the user.
        boolean attached = arguments.contains(JobCommandLine.ATTACHED);
        Optional<JobHandle> job =
            LaunchedJob.start(Path.of(arguments.get(1)), attached, bundle, environment);
        return job.isPresent() ? exitStatus(job.get().await(FOR_EVER)) : FAILED;
      }
      return runForUser(ProgramArguments.parse(arguments));
    } catch (StreamsException e) {
      err.println("error: " + e.getMessage());
      return e.kind() == StreamsException.Kind.INPUT ? BAD_INPUT : FAILED;
    }
  }

  private int runForUser(ProgramArguments arguments) throws InterruptedException {
    if (arguments.help()) {
      out.print(ProgramArguments.usage(BundleFile.open(bundle).manifest().parameters()));
      return 0;
    }
    Submission submission = BundleSubmission.open(bundle, arguments.request(environment));
    JobHandle job =
        new JobLauncher(new JobFolders(StateHome.of(environment)), environment)
            .submit(submission, HostedJob::start);
    MirrorFile.keepIfHosted(job, environment);
    err.println("Job " + job.id() + " (" + submission.jobName() + ") is running.");
    JobStatus end = job.await(FOR_EVER);
    err.println((end.state() == JobState.FAILED ? "error: " : "") + Failures.describe(end));
    return exitStatus(end);
  }

  private static int exitStatus(JobStatus end) {
    return end.state() == JobState.DONE ? 0 : FAILED;
  }
}
