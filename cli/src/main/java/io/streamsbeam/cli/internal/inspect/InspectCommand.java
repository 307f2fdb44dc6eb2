package io.streamsbeam.cli.internal.inspect;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "inspect",
    description = {
      "Show a bundle's job, parameters and contents, and what built it.",
      "%nEvery entry is checked against its SHA-256 sum. None of the bundle's code runs.%n"
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam inspect app.sab",
      "  streams-beam inspect app.sab --json | jq -r '.parameters[].name'"
    })
final class InspectCommand implements Callable<Integer> {
  private final Shell shell;

  @Parameters(paramLabel = "BUNDLE", description = "The .sab file.")
  private String file = "";

  @Option(names = "--json", description = "Print JSON, with each entry and its sum.")
  private boolean json;

  InspectCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() throws IOException {
    BundleFile bundle = BundleFile.open(UserPaths.existingFile(file, "The bundle")).verify();
    BundleView view = new BundleView(bundle, Files.size(bundle.path()));
    shell.out().print(json ? view.json() : view.text());
    return ExitStatus.DONE;
  }
}
