package io.streamsbeam.cli.internal.jobs;

import io.streamsbeam.cli.internal.jobs.show.Durations;
import io.streamsbeam.cli.internal.jobs.show.JobReports;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "stop",
    description = {
      "Take a last checkpoint, and end the job so that it can be resumed or updated.",
      "%nA resume then repeats nothing. The job needs no --checkpointMillis. Unlike with"
          + " 'cancel --drain', open windows and timers do not fire: they are kept.",
      JobArguments.CONTEXT_HELP
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = "  streams-beam stop --job sensors")
final class StopJobCommand implements Callable<Integer> {
  private final Shell shell;

  @Mixin private JobArguments arguments;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "Stop waiting after this long, with exit status 4. Default: ${DEFAULT-VALUE}.")
  private String timeout = "10m";

  @Option(names = "--json", description = "Print the job as JSON.")
  private boolean json;

  StopJobCommand(Shell shell) {
    this.shell = shell;
    this.arguments = new JobArguments(shell);
  }

  @Override
  public Integer call() throws InterruptedException {
    Duration limit = Durations.parse(timeout, "--timeout");
    JobHandle job = arguments.find();
    JobState before = job.status().state();
    if (before.isTerminal()) {
      return report(job, "had already ended as " + before + ".");
    }
    job.stop();
    JobState end = job.await(limit).state();
    if (!end.isTerminal()) {
      String message =
          "Job %s has not stopped within %s. The request stands; see 'streams-beam logs --job %1$s'."
              .formatted(job.id(), Durations.text(limit));
      return JobEnd.timedOut(job, message, json, shell);
    }
    if (end != JobState.CANCELLED) {
      return JobEnd.report(job, Set.of(JobState.DONE), json, shell);
    }
    if (job instanceof JobFolder folder && !folder.stopped()) {
      shell.warn(
          "The job took no last checkpoint, so a resume repeats what it did since the one before.");
    }
    return report(job, "has stopped.");
  }

  private int report(JobHandle job, String news) {
    if (json) {
      shell.out().println(JobReports.json(job));
    }
    shell.err().println("Job " + job.id() + " " + news);
    return ExitStatus.DONE;
  }
}
