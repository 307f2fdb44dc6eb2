package io.streamsbeam.cli.internal.submit;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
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
import io.streamsbeam.translator.context.StartingState;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.BundleRequest;
import io.streamsbeam.translator.internal.BundleSubmission;
import io.streamsbeam.translator.internal.Submitter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What {@code submit} and {@code update} share: all but where the job's state comes from. */
abstract class StartingCommand implements Callable<Integer> {
  /**
   * What a command adds to the job that the user describes.
   *
   * @param options pipeline options, by name
   */
  record Additions(@Nullable StartingState state, Map<String, String> options) {}

  final Shell shell;

  @SuppressWarnings("NullAway.Init")
  @Mixin
  ApplicationArguments arguments;

  @Option(
      names = "-P",
      order = 1,
      paramLabel = "NAME=VALUE",
      description = "Set one of the bundle's submission-time parameters.")
  private List<String> parameters = new ArrayList<>();

  @Option(
      names = "--job-config",
      order = 2,
      paramLabel = "FILE",
      description = "A job configuration overlay for the bundle.")
  private @Nullable String jobConfig;

  @Option(
      names = "--transformNameMapping",
      order = 4,
      paramLabel = "JSON",
      description = "The new names of renamed steps whose state is taken over: {\"Old\":\"New\"}.")
  private @Nullable String nameMapping;

  @Option(
      names = "--drop-state",
      order = 5,
      description = "Leave behind the state that no step claims.")
  private boolean dropState;

  @Option(
      names = "--detach",
      description = "Print the job's id and return as soon as it runs. It outlives the terminal.")
  private boolean detach;

  @Option(names = "--wait", description = "Wait until the job ends, also in a remote context.")
  private boolean wait;

  @Option(
      names = "--json",
      description =
          "Print the job as JSON. The application's own output goes to standard error. A script's"
              + " last SELECT prints its rows instead, one object a line.")
  private boolean json;

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  StartingCommand(Shell shell) {
    this.shell = shell;
  }

  /** Called once the application is loaded, since it may use Beam's options. */
  abstract Additions additions();

  /** Null if neither is given. */
  final @Nullable StartingState stateOf(@Nullable String savepoint, @Nullable String job) {
    if (savepoint == null && job == null) {
      if (dropState || nameMapping != null) {
        throw StreamsException.input(
            "--drop-state and --transformNameMapping are for 'update' and --from-savepoint.");
      }
      return null;
    }
    String what = "--transformNameMapping";
    JsonObject given = nameMapping == null ? new JsonObject() : UserJson.option(nameMapping, what);
    Map<String, String> names = new HashMap<>();
    for (String old : given.keySet()) {
      String name = UserJson.text(given, old, what);
      if (name == null) {
        throw StreamsException.input(what + " gives " + UserText.quote(old) + " no new name.");
      }
      names.put(old, name);
    }
    return new StartingState(savepoint, job, names, dropState);
  }

  /** The added options that the user has not given. */
  private List<String> argumentsFor(Additions additions) {
    return additions.options().entrySet().stream()
        .filter(option -> arguments.option(option.getKey()).isEmpty())
        .map(option -> "--" + option.getKey() + "=" + option.getValue())
        .toList();
  }

  @Override
  public Integer call() {
    if (detach && wait) {
      throw StreamsException.input("--detach and --wait exclude each other. Give one of them.");
    }
    boolean jobAsJson = json && !arguments.printsRows();
    if (detach || jobAsJson) {
      System.setOut(shell.err());
    }
    ExitGuard guard = new ExitGuard(shell, spec);
    SubmitReport report = new SubmitReport(shell, stay(), jobAsJson);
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
    List<String> options = new ArrayList<>(arguments.bundleOptions());
    Additions additions = additions();
    options.addAll(argumentsFor(additions));
    BundleRequest request =
        new BundleRequest(
            Parameter.assignments(parameters),
            jobConfig == null
                ? null
                : Overlay.read(UserPaths.existingFile(jobConfig, "--job-config")),
            options,
            detach,
            shell.environment());
    Submission submission = BundleSubmission.open(bundle, request.startingWith(additions.state()));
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
    Additions additions = additions();
    MainRun main =
        new MainRun(
            application.with(argumentsFor(additions)),
            detach ? MainRun.Goal.DETACH : MainRun.Goal.RUN,
            null,
            shell);
    main.startFirstJobWith(additions.state(), additions.options().get("jobName"));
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
      report.forgetSettled(main::cancelled);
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
