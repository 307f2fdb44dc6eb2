package io.streamsbeam.cli.internal.instance;

import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.instance.internal.InstanceFolder;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description = "Show how to reach the instance. The exit status is 3 if none is running.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam instance status",
      "  streams-beam instance status --json | jq .restUrl"
    })
final class StatusCommand implements Callable<Integer> {
  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  private final Shell shell;

  StatusCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    var folder = new InstanceFolder(shell.environment());
    Optional<InstanceReport> report;
    try {
      report = folder.running().map(record -> new InstanceReport(folder, record));
    } catch (IOException e) {
      throw folder.unusable(e);
    }
    if (report.isPresent()) {
      shell.out().println(json ? report.get().json() : report.get().text());
      return ExitStatus.DONE;
    }
    if (json) {
      shell.out().println(InstanceReport.notRunning());
    }
    shell.err().println("No instance is running. Start one: streams-beam instance start --detach");
    return ExitStatus.SERVICE;
  }
}
