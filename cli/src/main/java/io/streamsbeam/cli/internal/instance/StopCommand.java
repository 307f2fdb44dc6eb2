package io.streamsbeam.cli.internal.instance;

import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.instance.internal.InstanceFolder;
import io.streamsbeam.instance.internal.InstanceProcess;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(
    name = "stop",
    description = "Stop the instance. Its jobs go on, and the next start finds them.",
    footerHeading = "%nExamples:%n",
    footer = "  streams-beam instance stop")
final class StopCommand implements Callable<Integer> {
  private final Shell shell;

  StopCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() throws InterruptedException {
    var folder = new InstanceFolder(shell.environment());
    try {
      String outcome =
          new InstanceProcess(folder)
              .stop()
              .map(
                  was -> "Stopped the instance at " + was.url() + ". Jobs that were running go on.")
              .orElse("No instance is running.");
      shell.err().println(outcome);
    } catch (IOException e) {
      throw folder.unusable(e);
    }
    return ExitStatus.DONE;
  }
}
