package io.streamsbeam.cli.internal.jobs;

import io.streamsbeam.base.internal.Members;
import io.streamsbeam.cli.internal.jobs.find.JobFinder;
import io.streamsbeam.cli.internal.jobs.find.ListedJob;
import io.streamsbeam.cli.internal.jobs.show.JobReports;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.PipelineArguments;
import io.streamsbeam.cli.internal.shell.Shell;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "jobs",
    description = {
      "List jobs, oldest first.",
      "%nThese are the jobs that run on this machine or were submitted from it. With pipeline"
          + " options that select a context, such as --contextType and --restUrl, they are all jobs"
          + " of that server.%n"
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam jobs",
      "  streams-beam jobs --json | jq -r '.[] | select(.state == \"FAILED\") | .id'"
    })
final class JobsCommand implements Callable<Integer> {
  private final Shell shell;

  @Option(names = "--json", description = "Print a JSON array.")
  private boolean json;

  @Mixin private PipelineArguments options = new PipelineArguments();

  JobsCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() throws InterruptedException {
    List<ListedJob> jobs = new JobFinder(shell, options.arguments()).list();
    if (json) {
      shell.out().println(Members.array(jobs, JobReports::json));
    } else if (jobs.isEmpty()) {
      shell.err().println("No jobs.");
    } else {
      shell.out().print(JobReports.table(jobs, shell.clock().instant(), ZoneId.systemDefault()));
    }
    return ExitStatus.DONE;
  }
}
