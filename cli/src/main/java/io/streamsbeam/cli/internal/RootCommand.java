package io.streamsbeam.cli.internal;

import io.streamsbeam.cli.internal.help.VersionText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

@Command(
    name = "streams-beam",
    description = "Run Apache Beam applications on this machine or on a cluster.",
    versionProvider = VersionText.class,
    synopsisSubcommandLabel = "COMMAND",
    commandListHeading = "%nCommands:%n",
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {
      "0:Done.",
      "1:The application or its job failed.",
      "2:Bad usage or input.",
      "3:A service was unreachable or refused.",
      "4:Timed out.",
      "130:Interrupted."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam submit --jar app.jar --parallelWidths=auto",
      "  streams-beam bundle --jar app.jar -o app.sab",
      "  streams-beam submit app.sab --detach",
      "  streams-beam metrics --job wordcount --watch"
    })
final class RootCommand {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      order = 1001,
      description = "Show this help.")
  boolean help;

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      order = 1000,
      description = "Show the tool's own stack traces.")
  boolean verbose;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;
}
