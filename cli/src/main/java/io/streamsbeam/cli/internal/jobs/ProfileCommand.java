package io.streamsbeam.cli.internal.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.base.internal.RecordJson;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.cli.internal.jobs.show.Amounts;
import io.streamsbeam.cli.internal.jobs.show.Durations;
import io.streamsbeam.cli.internal.jobs.show.MetricTables;
import io.streamsbeam.cli.internal.jobs.show.Table;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.plan.internal.StepVitals;
import io.streamsbeam.plan.internal.Vitals;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.Diagnosable;
import io.streamsbeam.translator.internal.JobJson;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "profile",
    description = {
      "List a job's steps by the time that they take, while it runs or after it has ended.",
      "%nThe time is sampled, for fused steps too. A step waits when its own code sleeps, is blocked or waits for I/O.",
      JobArguments.CONTEXT_HELP
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam profile --job wordcount",
      "  streams-beam profile --job wordcount --flame-graph flame.html --duration 30s"
    })
final class ProfileCommand implements Callable<Integer> {
  private final Shell shell;

  @Mixin private JobArguments arguments;

  @Option(
      names = "--flame-graph",
      paramLabel = "FILE",
      description =
          "Also record the job with Java Flight Recorder, and write an HTML page of the methods in each step. Of a job that has ended, write the last such page.")
  private @Nullable String flameGraph;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "How long to record, from 1s to 60s. Default: 10s.")
  private @Nullable String duration;

  @Option(names = "--json", description = "Print the job and its steps as JSON.")
  private boolean json;

  ProfileCommand(Shell shell) {
    this.shell = shell;
    this.arguments = new JobArguments(shell);
  }

  @Override
  public Integer call() {
    if (duration != null && flameGraph == null) {
      throw StreamsException.input(
          "--duration is for --flame-graph. The list covers the job's whole run.");
    }
    JobHandle job = arguments.find();
    Diagnosable own = JobArguments.diagnosable(job);
    if (flameGraph != null) {
      writeFlameGraph(own, UserPaths.parse(flameGraph, "--flame-graph"));
    }
    JobStatus status = job.status();
    Vitals vitals = own.health().vitals();
    List<StepVitals> steps =
        (vitals == null ? Stream.<StepVitals>empty() : vitals.steps().stream())
            .sorted(
                Comparator.comparingLong(
                        (StepVitals step) -> step.workingMillis() + step.waitingMillis())
                    .reversed())
            .toList();
    if (json) {
      JsonObject object = JobJson.toJson(status);
      object.add("steps", Members.array(steps, RecordJson::toJson));
      shell.out().println(object);
    } else {
      shell
          .out()
          .print(MetricTables.heading(status) + "\n" + table(steps, !status.state().isTerminal()));
    }
    return ExitStatus.DONE;
  }

  private void writeFlameGraph(Diagnosable job, Path file) {
    Duration length = Durations.parse(duration == null ? "10s" : duration, "--duration");
    try {
      // Within the write, so that a bad path is refused before the wait.
      AtomicFile.writeLarge(file, out -> out.write(job.flameGraph(length).getBytes(UTF_8)));
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot write " + UserText.quote(file) + ": " + UserPaths.reason(e) + ".", e);
    }
    shell.err().println("Wrote the flame graph " + UserText.quote(file) + ".");
  }

  private static String table(List<StepVitals> steps, boolean running) {
    if (steps.isEmpty()) {
      return "The job has reported no times.\n";
    }
    Table table = new Table("SHARE", "LATELY", "WORKING", "WAITING", "STEP");
    for (StepVitals step : steps) {
      table.add(
          Amounts.percent(step.share()),
          running ? Amounts.percent(step.recentShare()) : "-",
          Amounts.time(step.workingMillis()),
          Amounts.time(step.waitingMillis()),
          step.name());
    }
    return table.toString();
  }
}
