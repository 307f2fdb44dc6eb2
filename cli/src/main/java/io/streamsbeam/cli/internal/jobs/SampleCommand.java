package io.streamsbeam.cli.internal.jobs;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.base.internal.RecordJson;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.cli.internal.jobs.show.Durations;
import io.streamsbeam.cli.internal.jobs.show.Table;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.plan.internal.Samples;
import io.streamsbeam.translator.context.JobHandle;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "sample",
    description = {
      "Show the next few elements that a step of a running job puts out.",
      "%nLong values are cut, and the job's secrets are masked. It exits 4 if no element came in time. A job that was submitted with --showElements=false refuses.",
      JobArguments.CONTEXT_HELP
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam sample --job sensors --step ValidateReadings",
      "  streams-beam sample --job sensors --step Parse --count 20 --json | jq -r '.elements[].value'"
    })
final class SampleCommand implements Callable<Integer> {
  private final Shell shell;

  @Mixin private JobArguments arguments;

  @Option(
      names = "--step",
      required = true,
      paramLabel = "STEP",
      description =
          "The step's name, or a part of its path that no other has. A composite stands for its last step.")
  private String step = "";

  @Option(names = "--count", paramLabel = "N", description = "How many, from 1 to 100. Default: 5.")
  private int count = 5;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long to wait for them, from 1s to 60s. Default: 10s.")
  private String timeout = "10s";

  @Option(names = "--json", description = "Print them as JSON.")
  private boolean json;

  SampleCommand(Shell shell) {
    this.shell = shell;
    this.arguments = new JobArguments(shell);
  }

  @Override
  public Integer call() {
    Duration wait = Durations.parse(timeout, "--timeout");
    JobHandle job = arguments.find();
    Samples samples = JobArguments.diagnosable(job).sample(step, count, wait);
    if (json) {
      JsonObject object = Members.object(Map.of("job", job.id()));
      object.asMap().putAll(RecordJson.toJson(samples).asMap());
      shell.out().println(object);
    }
    String subject = "The step " + UserText.quote(samples.step());
    if (samples.elements().isEmpty()) {
      shell.error(
          subject
              + " put out nothing in that time. See 'streams-beam status --job "
              + job.id()
              + "', or raise --timeout.");
      return ExitStatus.TIMED_OUT;
    }
    if (!json) {
      shell
          .err()
          .println(subject + " put out" + (samples.elements().size() < count ? " only:" : ":"));
      shell.out().print(table(samples.elements()));
    }
    return ExitStatus.DONE;
  }

  private static Table table(List<Samples.Element> elements) {
    boolean tagged = elements.get(0).output() != null;
    Table table =
        tagged
            ? new Table("TIMESTAMP", "WINDOW", "OUTPUT", "ELEMENT")
            : new Table("TIMESTAMP", "WINDOW", "ELEMENT");
    for (Samples.Element each : elements) {
      table.add(
          Stream.of(each.timestamp(), each.window(), each.output(), each.value())
              .filter(Objects::nonNull)
              .toArray(String[]::new));
    }
    return table;
  }
}
