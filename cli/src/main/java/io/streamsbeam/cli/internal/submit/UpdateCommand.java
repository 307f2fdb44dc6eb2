package io.streamsbeam.cli.internal.submit;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.cli.internal.jobs.find.JobFinder;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobStatus;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "update",
    description = {
      "Move a running, stopped or failed job to new code, options or widths, with its state.",
      "%nGive the whole new command line, as for submit: the new job inherits only the old one's"
          + " name and place. Steps match by name, and new steps start empty. The old job is stopped"
          + " only once the new one is known to fit its state, and it can still be resumed.%n"
    },
    customSynopsis = {
      "streams-beam update --job ID|NAME (--jar FILE | Job.java | pom.xml | q.sql | BUNDLE)",
      "                           [--transformNameMapping=JSON] [--drop-state] [--detach | --wait]",
      "                           [--with-deps=NAMES] [--json] [--option=value...] [-- ARGUMENT...]"
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam update --job orders --jar app-2.jar --checkpointMillis=1000 --detach",
      "  streams-beam update --job orders app-2.sab --transformNameMapping='{\"Sum\":\"Total\"}'"
    })
final class UpdateCommand extends StartingCommand {
  @Option(
      names = "--job",
      required = true,
      order = 0,
      paramLabel = "ID|NAME",
      description = "The job to replace: its id, or its name.")
  private String job = "";

  UpdateCommand(Shell shell) {
    super(shell);
  }

  @Override
  Additions additions() {
    JobHandle old = new JobFinder(shell, arguments.options(JobFinder::locates)).find(job);
    JobStatus status = old.status();
    if (!arguments.option("jobName").orElse(status.name()).equals(status.name())) {
      throw StreamsException.input(
          "An update keeps the name %s. Leave out --jobName, or start a job from a savepoint."
              .formatted(UserText.quote(status.name())));
    }
    Map<String, String> options = new TreeMap<>(old.connection());
    options.put("contextType", status.context());
    options.put("jobName", status.name());
    return new Additions(stateOf(null, old.id()), options);
  }
}
