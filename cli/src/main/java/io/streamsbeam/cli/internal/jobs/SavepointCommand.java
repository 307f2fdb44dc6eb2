package io.streamsbeam.cli.internal.jobs;

import io.streamsbeam.base.internal.Members;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.translator.context.JobHandle;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "savepoint",
    description = {
      "Write a job's state to a folder, from which 'submit --from-savepoint' starts.",
      "%nThe folder is whole by itself, and can be moved. A running job runs on, and needs no"
          + " --checkpointMillis. Of one that has ended, the last checkpoint is written.",
      JobArguments.CONTEXT_HELP
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam savepoint --job sensors -o monday",
      "  streams-beam submit --jar app.jar --from-savepoint monday"
    })
final class SavepointCommand implements Callable<Integer> {
  private final Shell shell;

  @Mixin private JobArguments arguments;

  @Option(
      names = "-o",
      required = true,
      paramLabel = "DIR",
      description = "A new or empty folder. For a Flink cluster, one that the cluster can write.")
  private String folder = "";

  @Option(names = "--json", description = "Print the job's id and the savepoint's place as JSON.")
  private boolean json;

  SavepointCommand(Shell shell) {
    this.shell = shell;
    this.arguments = new JobArguments(shell);
  }

  @Override
  public Integer call() {
    JobHandle job = arguments.find();
    String place = job.savepoint(folder);
    shell.out().println(json ? Members.object(Map.of("job", job.id(), "savepoint", place)) : place);
    return ExitStatus.DONE;
  }
}
