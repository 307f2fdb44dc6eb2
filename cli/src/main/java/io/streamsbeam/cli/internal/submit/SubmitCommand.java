package io.streamsbeam.cli.internal.submit;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.bundle.internal.Overlay;
import io.streamsbeam.bundle.internal.Parameter;
import io.streamsbeam.cli.internal.application.Application;
import io.streamsbeam.cli.internal.application.ApplicationArguments;
import io.streamsbeam.cli.internal.application.ExitGuard;
import io.streamsbeam.cli.internal.application.Faults;
import io.streamsbeam.cli.internal.application.MainEvent;
import io.streamsbeam.cli.internal.application.MainRun;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.BundleRequest;
import io.streamsbeam.translator.internal.BundleSubmission;
import io.streamsbeam.translator.internal.Submitter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "submit",
    description = {
      "Run an application's jar, or a bundle.",
      "%nPipeline options, the application's own among them, and the arguments after -- reach its"
          + " main unchanged. A LOCAL job stays attached until it ends, and Ctrl-C cancels it.%n"
    },
    customSynopsis = {
      "streams-beam submit --jar FILE [--main-class CLASS] [--detach | --wait] [--json]",
      "                           [--option=value...] [-- ARGUMENT...]",
      "       streams-beam submit BUNDLE [-P NAME=VALUE]... [--job-config FILE] [--detach | --wait]",
      "                           [--json] [--option=value...]"
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam submit --jar app.jar --input=in.txt --parallelWidths=auto",
      "  streams-beam submit --jar app.jar --jarsToStage='lib/*.jar' --detach",
      "  streams-beam submit app.sab -P input=today.txt --wait --json"
    })
final class SubmitCommand implements Callable<Integer> {
  private final Shell shell;

  @SuppressWarnings("NullAway.Init")
  @Mixin
  private ApplicationArguments arguments;

  @Option(
      names = "-P",
      paramLabel = "NAME=VALUE",
      description = "Set one of the bundle's submission-time parameters.")
  private List<String> parameters = new ArrayList<>();

  @Option(
      names = "--job-config",
      paramLabel = "FILE",
      description = "A job configuration overlay for the bundle.")
  private @Nullable String jobConfig;

  @Option(
      names = "--detach",
      description = "Print the job's id and return as soon as it runs. It outlives the terminal.")
  private boolean detach;

  @Option(names = "--wait", description = "Wait until the job ends, also in a remote context.")
  private boolean wait;

  @Option(
      names = "--json",
      description = "Print the job as JSON. The application's own output goes to standard error.")
  private boolean json;

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  SubmitCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    if (detach && wait) {
      throw StreamsException.input("--detach and --wait exclude each other. Give one of them.");
    }
    if (detach || json) {
      System.setOut(shell.err());
    }
    ExitGuard guard = new ExitGuard(shell, spec);
    SubmitReport report = new SubmitReport(shell, stay(), json);
    return guard.run(() -> arguments.hasJar() ? runJar(guard, report) : runBundle(guard, report));
  }

  private SubmitReport.Stay stay() {
    if (detach) {
      return SubmitReport.Stay.UNTIL_RUNNING;
    }
    return wait ? SubmitReport.Stay.UNTIL_ENDED : SubmitReport.Stay.AS_NEEDED;
  }

  private int runBundle(ExitGuard guard, SubmitReport report) throws InterruptedException {
    Path bundle = arguments.bundle();
    BundleRequest request =
        new BundleRequest(
            Parameter.assignments(parameters),
            jobConfig == null
                ? null
                : Overlay.read(UserPaths.existingFile(jobConfig, "--job-config")),
            arguments.bundleOptions(),
            detach,
            shell.environment());
    Submission submission = BundleSubmission.open(bundle, request);
    JobHandle job = Submitter.submit(submission, Submitter.contextFor(submission));
    guard.watch(List.of(job));
    report.accompany(job, () -> false);
    return report.conclude(any -> false, Faults.OF_BUNDLE);
  }

  private int runJar(ExitGuard guard, SubmitReport report) throws InterruptedException {
    if (!parameters.isEmpty() || jobConfig != null) {
      throw StreamsException.input(
          "-P and --job-config are for bundles. With --jar, write each value as --name=value.");
    }
    Application application = arguments.load();
    MainRun main =
        new MainRun(application, detach ? MainRun.Goal.DETACH : MainRun.Goal.RUN, null, shell);
    main.start(guard);
    MainEvent event = main.next();
    if (event instanceof MainEvent.Bundled bundled) {
      return report.bundled(bundled.bundle());
    }
    if (!(event instanceof MainEvent.Submitted)) {
      return main.endedEarly(event);
    }
    for (; event instanceof MainEvent.Submitted submitted; event = main.next()) {
      JobHandle job = submitted.job();
      report.accompany(job, () -> main.hasFailed() && !job.attached());
    }
    int status = report.conclude(main::cancelled, application.faults());
    // A main that waits for a failed job throws that failure, which has just been shown.
    if (status == ExitStatus.DONE
        && event instanceof MainEvent.Ended ended
        && ended.thrown() != null) {
      throw application.faults().explain(ended.thrown());
    }
    return status;
  }
}
