package io.streamsbeam.cli.internal.help;

import io.streamsbeam.cli.internal.shell.ExitStatus;
import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "completion",
    description = "Print a completion script for bash and zsh.",
    footerHeading = "%nExamples:%n",
    footer = "  source <(streams-beam completion)")
final class CompletionCommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  @Override
  public Integer call() {
    CommandSpec root = spec.root();
    OptionsHelp.document(root);
    spec.commandLine().getOut().println(AutoComplete.bash(root.name(), root.commandLine()));
    return ExitStatus.DONE;
  }
}
