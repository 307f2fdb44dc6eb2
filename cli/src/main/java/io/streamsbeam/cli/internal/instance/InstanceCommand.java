package io.streamsbeam.cli.internal.instance;

import picocli.CommandLine.Command;

@Command(
    name = "instance",
    description = "Start, stop or show this machine's server for remote jobs and the console.",
    subcommands = {StartCommand.class, StopCommand.class, StatusCommand.class},
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam instance start --detach",
      "  streams-beam instance status",
      "  streams-beam instance stop"
    })
final class InstanceCommand {}
