package io.streamsbeam.cli.internal.jobs;

import io.streamsbeam.cli.internal.jobs.find.JobFinder;
import io.streamsbeam.cli.internal.shell.PipelineArguments;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.internal.Diagnosable;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A mixin for the commands that concern one job. */
final class JobArguments {
  static final String CONTEXT_HELP =
      "%nA job that was submitted from this machine is found by itself. For any other, add the"
          + " pipeline options that select its context, such as --contextType and --restUrl.%n";

  private final Shell shell;

  @Option(
      names = "--job",
      order = 0,
      paramLabel = "ID|NAME",
      description = "The job's id, or its name: the active job of that name, or else the newest.")
  private String job = "";

  @Parameters(arity = "0..1", paramLabel = "JOB", description = "The same as --job.")
  private String operand = "";

  @Mixin private PipelineArguments options = new PipelineArguments();

  JobArguments(Shell shell) {
    this.shell = shell;
  }

  JobHandle find() {
    return new JobFinder(shell, options.arguments()).find(job());
  }

  /** The job as one that can be looked into, which only one on our own engine can. */
  static Diagnosable diagnosable(JobHandle job) {
    if (job instanceof Diagnosable own) {
      return own;
    }
    throw StreamsException.input(
        "Job %s runs on the engine of %s, which this command cannot look into. Try 'streams-beam metrics'."
            .formatted(job.id(), job.status().context()));
  }

  String job() {
    if (job.isEmpty() == operand.isEmpty()) {
      throw job.isEmpty()
          ? StreamsException.input("Name the job: give its id or name, with or without --job.")
          : StreamsException.input(
              "Unexpected argument. Name one job, and join each option and its value with '='.");
    }
    return job + operand;
  }

  List<String> options() {
    return options.arguments();
  }
}
