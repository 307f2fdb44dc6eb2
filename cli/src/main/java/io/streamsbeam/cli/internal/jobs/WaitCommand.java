package io.streamsbeam.cli.internal.jobs;

import io.streamsbeam.cli.internal.jobs.show.Durations;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "wait",
    description = {
      "Wait until a job ends.",
      "%nThe exit status is 0 if it is done, 1 if it failed or was cancelled, and 4 if the time ran"
          + " out. The job is left alone.",
      JobArguments.CONTEXT_HELP
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = "  streams-beam wait --job wordcount --timeout 5m")
final class WaitCommand implements Callable<Integer> {
  private final Shell shell;

  @Mixin private JobArguments arguments;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "Give up after this long, as in 30s, 5m or 2h. Default: never.")
  private @Nullable String timeout;

  @Option(names = "--json", description = "Print the job as JSON.")
  private boolean json;

  WaitCommand(Shell shell) {
    this.shell = shell;
    this.arguments = new JobArguments(shell);
  }

  @Override
  public Integer call() throws InterruptedException {
    Duration limit = timeout == null ? Durations.LONGEST : Durations.parse(timeout, "--timeout");
    JobHandle job = arguments.find();
    if (job.await(limit).state().isTerminal()) {
      return JobEnd.report(job, Set.of(JobState.DONE), json, shell);
    }
    String message =
        "Job " + job.id() + " has not ended within " + Durations.text(limit) + ". It goes on.";
    return JobEnd.timedOut(job, message, json, shell);
  }
}
