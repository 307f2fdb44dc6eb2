package io.streamsbeam.cli.internal.jobs;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.RecordJson;
import io.streamsbeam.cli.internal.jobs.find.ListedJob;
import io.streamsbeam.cli.internal.jobs.show.JobReports;
import io.streamsbeam.cli.internal.jobs.show.StatusScreen;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.internal.JobHealth;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description = {
      "Show on one screen whether a job is healthy, and what holds it up.",
      "%nThat is its last failure, stuck steps, the slowest step, hot keys, the watermark, the last checkpoint and the heap; and by step, rates, backlog, state, spill and late drops.",
      JobArguments.CONTEXT_HELP
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam status --job sensors",
      "  streams-beam status --job sensors --json | jq .vitals.watermark"
    })
final class JobStatusCommand implements Callable<Integer> {
  private final Shell shell;

  @Mixin private JobArguments arguments;

  @Option(names = "--json", description = "Print it as JSON, with every step.")
  private boolean json;

  JobStatusCommand(Shell shell) {
    this.shell = shell;
    this.arguments = new JobArguments(shell);
  }

  @Override
  public Integer call() {
    JobHandle job = arguments.find();
    ListedJob listed = ListedJob.of(job);
    Optional<JobHealth> health = JobReports.health(job);
    if (json) {
      JsonObject object = JobReports.json(listed);
      health.ifPresent(told -> object.asMap().putAll(RecordJson.toJson(told).asMap()));
      shell.out().println(object);
    } else {
      shell
          .out()
          .print(StatusScreen.of(listed.status(), health.orElse(null), shell.clock().instant()));
    }
    return ExitStatus.DONE;
  }
}
