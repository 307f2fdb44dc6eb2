package io.streamsbeam.cli.internal.jobs;

import io.streamsbeam.cli.internal.jobs.show.LogLines;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.store.internal.StoredJob;
import io.streamsbeam.translator.context.JobHandle;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "logs",
    description = {"Print what a job has printed and logged.", JobArguments.CONTEXT_HELP},
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = "  streams-beam logs wordcount --follow")
final class LogsCommand implements Callable<Integer> {
  private static final long FOLDER_POLL_MILLIS = 200;
  private static final long SERVER_POLL_MILLIS = 1000;

  private final Shell shell;

  @Mixin private JobArguments arguments;

  @Option(
      names = {"-f", "--follow"},
      description = "Keep printing until the job ends.")
  private boolean follow;

  @Option(names = "--json", description = "Print a JSON object for each line.")
  private boolean json;

  LogsCommand(Shell shell) {
    this.shell = shell;
    this.arguments = new JobArguments(shell);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    JobHandle job = arguments.find();
    if (json) {
      try (LogLines lines = new LogLines(job.id(), shell.out())) {
        copy(job, lines);
      }
    } else {
      copy(job, shell.out());
    }
    return ExitStatus.DONE;
  }

  private void copy(JobHandle job, OutputStream out) throws IOException, InterruptedException {
    long position = 0;
    while (true) {
      // Asked first, since the log is whole by the time that the job has ended.
      boolean last = !follow || job.status().state().isTerminal();
      position = job.copyLog(position, out);
      if (last || shell.out().checkError()) {
        return;
      }
      Thread.sleep(job instanceof StoredJob ? FOLDER_POLL_MILLIS : SERVER_POLL_MILLIS);
    }
  }
}
