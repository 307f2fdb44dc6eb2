package io.streamsbeam.cli.internal.jobs;

import static io.streamsbeam.store.internal.Overdue.KILL_AFTER;

import io.streamsbeam.cli.internal.jobs.show.Durations;
import io.streamsbeam.cli.internal.jobs.show.JobReports;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.Overdue;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "cancel",
    description = {"Stop a job, and wait until it has ended.", JobArguments.CONTEXT_HELP},
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {"  streams-beam cancel --job sensors", "  streams-beam cancel --job sensors --drain"})
final class CancelCommand implements Callable<Integer> {

  private final Shell shell;

  @Mixin private JobArguments arguments;

  @Option(
      names = "--drain",
      description =
          "Stop the sources, fire every window and timer, let the sinks finish, and end as done.")
  private boolean drain;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "Stop waiting after this long, with exit status 4. Default: ${DEFAULT-VALUE}.")
  private String timeout = "2m";

  @Option(names = "--json", description = "Print the job as JSON.")
  private boolean json;

  CancelCommand(Shell shell) {
    this.shell = shell;
    this.arguments = new JobArguments(shell);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Duration limit = Durations.parse(timeout, "--timeout");
    JobHandle job = arguments.find();
    JobStatus before = job.status();
    if (before.state().isTerminal()) {
      // This keeps an instance from restarting it.
      job.cancel();
      shell.err().println("Job " + job.id() + " had already ended as " + before.state() + ".");
      if (json) {
        shell.out().println(JobReports.json(job));
      }
      return ExitStatus.DONE;
    }
    return drain ? drain(job, limit) : cancel(job, limit);
  }

  private int drain(JobHandle job, Duration limit) throws InterruptedException {
    job.drain();
    if (job.await(limit).state().isTerminal()) {
      return JobEnd.report(job, Set.of(JobState.DONE), json, shell);
    }
    String message =
        "Job %s is still draining after %s. Wait for it, or cancel it without --drain."
            .formatted(job.id(), Durations.text(limit));
    return JobEnd.timedOut(job, message, json, shell);
  }

  private int cancel(JobHandle job, Duration limit) throws IOException, InterruptedException {
    job.cancel();
    Duration left = limit;
    if (job instanceof JobFolder folder && limit.compareTo(KILL_AFTER) >= 0) {
      left = limit.minus(KILL_AFTER);
      if (!job.await(KILL_AFTER).state().isTerminal() && Overdue.kill(folder)) {
        shell.warn("The job's JVM did not answer, and has been killed.");
      }
    }
    if (job.await(left).state().isTerminal()) {
      return JobEnd.report(job, Set.of(JobState.CANCELLED, JobState.DONE), json, shell);
    }
    String message =
        "Job %s has not stopped within %s. The request stands; see 'streams-beam logs --job %1$s'."
            .formatted(job.id(), Durations.text(limit));
    return JobEnd.timedOut(job, message, json, shell);
  }
}
