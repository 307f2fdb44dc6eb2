package io.streamsbeam.cli.internal.jobs;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.cli.internal.application.ExitGuard;
import io.streamsbeam.cli.internal.jobs.find.JobFinder;
import io.streamsbeam.cli.internal.jobs.find.ListedJob;
import io.streamsbeam.cli.internal.jobs.show.JobReports;
import io.streamsbeam.cli.internal.progress.JobDisplay;
import io.streamsbeam.cli.internal.shell.PipelineArguments;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobCommandLine;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.store.internal.JobLauncher;
import io.streamsbeam.store.internal.JobSetup;
import io.streamsbeam.store.internal.Launch;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "resume",
    description = {
      "Continue a killed, failed or cancelled job from its last checkpoint.",
      "%nThe job must have run on this machine with --checkpointMillis. It keeps its id, name,"
          + " code and options. Only its secrets, which are never stored, and --jvmOptions can be"
          + " given here.%n"
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam resume --job sensors --detach",
      "  streams-beam resume --job sensors --jvmOptions=-Xmx8g"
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
  public Integer call() throws InterruptedException {
    Map<String, String> options = new HashMap<>(PipelineArguments.byName(arguments.options()));
    JobFolder folder = find(options.remove("contextType"));
    Launch launch = launch(folder, options);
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

  private JobFolder find(@Nullable String context) {
    List<String> place = context == null ? List.of() : List.of("--contextType=" + context);
    ListedJob job = new JobFinder(shell, place).findKnown(arguments.job());
    JobFolder folder = job.folder();
    if (folder == null) {
      throw StreamsException.input(
          "Job %s went to %s. Only a job whose folder is on this machine can be resumed here."
              .formatted(job.status().id(), job.status().context()));
    }
    return folder;
  }

  private Launch launch(JobFolder folder, Map<String, String> options) {
    JobSetup setup = folder.record().setup();
    Map<String, String> secrets = new HashMap<>(options);
    String jvmOptions = secrets.remove("jvmOptions");
    for (String name : secrets.keySet()) {
      if (!setup.secrets().contains(name)) {
        List<String> allowed = new ArrayList<>(setup.secrets());
        allowed.add("jvmOptions");
        throw StreamsException.input(
            "resume cannot take --%s: a job keeps its code, widths and options. It takes only --%s."
                .formatted(name, String.join(", --", allowed)));
      }
    }
    return new Launch(
        !detach,
        jvmOptions == null ? setup.jvmOptions() : JobCommandLine.jvmOptions(jvmOptions),
        secrets);
  }

  private int reportDetached(JobFolder job) {
    if (!json) {
      shell.out().println(job.id());
    }
    return JobEnd.report(job, Set.of(JobState.RUNNING, JobState.DONE), json, shell);
  }
}
