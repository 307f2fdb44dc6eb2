package io.streamsbeam.cli.internal.jobs;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.cli.internal.application.ExitGuard;
import io.streamsbeam.cli.internal.jobs.find.JobFinder;
import io.streamsbeam.cli.internal.jobs.find.ListedJob;
import io.streamsbeam.cli.internal.jobs.show.JobReports;
import io.streamsbeam.cli.internal.progress.JobDisplay;
import io.streamsbeam.cli.internal.shell.PipelineArguments;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.store.internal.JobLauncher;
import io.streamsbeam.store.internal.Launch;
import io.streamsbeam.store.internal.RemoteFolder;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "resume",
    description = {
      "Continue a stopped, killed, failed or cancelled job from its last checkpoint.",
      "%nThe job must have been stopped, or have run with --checkpointMillis, on this machine or"
          + " on an instance. It keeps its id, name and code. It takes its secrets, which are never"
          + " stored, and new --parallelWidths, --traceRuntime, --tracingLevel or --jvmOptions.%n"
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam resume --job sensors --detach",
      "  streams-beam resume --job sensors --parallelWidths=4 --jvmOptions=-Xmx8g"
    })
final class ResumeCommand implements Callable<Integer> {
  private final Shell shell;

  @Mixin private JobArguments arguments;

  @Option(
      names = "--detach",
      description = "Print the job's id and return as soon as it runs. It outlives the terminal.")
  private boolean detach;

  @Option(
      names = "--json",
      description = "Print the job as JSON. The job's own output goes to standard error.")
  private boolean json;

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  ResumeCommand(Shell shell) {
    this.shell = shell;
    this.arguments = new JobArguments(shell);
  }

  @Override
  public Integer call() throws InterruptedException, IOException {
    Map<String, String> options = new HashMap<>(PipelineArguments.byName(arguments.options()));
    List<String> place =
        options.keySet().stream()
            .filter(JobFinder::locates)
            .map(name -> "--" + name + "=" + options.get(name))
            .toList();
    options.keySet().removeIf(JobFinder::locates);
    JobFinder finder = new JobFinder(shell, place);
    Optional<ListedJob> known = finder.findHere(arguments.job());
    JobFolder folder = known.map(ListedJob::folder).orElse(null);
    if (folder == null) {
      return resumeThere(finder, known.map(ListedJob::remembered), options);
    }
    Launch launch = Launch.toResume(folder, !detach, options);
    JobLauncher launcher =
        new JobLauncher(new JobFolders(StateHome.of(shell.environment())), shell.environment());
    if (detach) {
      launcher.resume(folder, launch);
      return reportDetached(folder);
    }
    if (json) {
      System.setOut(shell.err());
    }
    ExitGuard guard = new ExitGuard(shell, spec);
    return guard.run(
        () -> {
          JobHandle job = launcher.resume(folder, launch);
          guard.watch(List.of(job));
          int status = new JobDisplay(shell).follow(job);
          if (json) {
            shell.out().println(JobReports.json(folder));
          }
          return status;
        });
  }

  private int resumeThere(
      JobFinder finder, Optional<RemoteFolder> remembered, Map<String, String> options)
      throws IOException {
    JobHandle job = finder.find(remembered.map(RemoteFolder::id).orElse(arguments.job()));
    job.resume(options);
    if (remembered.isPresent()) {
      remembered.get().update(job.status());
    }
    return reportDetached(job);
  }

  private int reportDetached(JobHandle job) {
    if (!json) {
      shell.out().println(job.id());
    }
    return JobEnd.report(
        job, Set.of(JobState.STARTING, JobState.RUNNING, JobState.DONE), json, shell);
  }
}
