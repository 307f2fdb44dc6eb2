package io.streamsbeam.cli.internal.jobs;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.cli.internal.jobs.show.JobReports;
import io.streamsbeam.cli.internal.jobs.show.MetricTables;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.JobHealth;
import io.streamsbeam.translator.internal.JobJson;
import io.streamsbeam.translator.internal.PrometheusText;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "metrics",
    description = {
      "Show a job's metrics by step, while it runs or after it has ended.",
      JobArguments.CONTEXT_HELP
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  streams-beam metrics --job wordcount --watch",
      "  streams-beam metrics --job wordcount --name emptyLines --json | jq '.metrics[0].value'",
      "  streams-beam metrics --job wordcount --format prometheus"
    })
final class MetricsCommand implements Callable<Integer> {
  private static final long WATCH_MILLIS = 1000;
  private static final String CLEAR_SCREEN = "\u001b[H\u001b[J";

  private enum Format {
    TABLE,
    JSON,
    PROMETHEUS
  }

  private final Shell shell;

  @Mixin private JobArguments arguments;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "table (the default), json or prometheus.")
  private @Nullable String formatName;

  @Option(names = "--json", description = "The same as --format json.")
  private boolean json;

  @Option(
      names = "--watch",
      description = "Show them anew every second until the job ends. JSON is one object a line.")
  private boolean watch;

  @Mixin private MetricFilter filter = new MetricFilter();

  MetricsCommand(Shell shell) {
    this.shell = shell;
    this.arguments = new JobArguments(shell);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Format format = format();
    JobHandle job = arguments.find();
    while (true) {
      // Asked first, since the metrics are final by the time that the job has ended.
      JobStatus status = job.status();
      String text = text(format, job, status);
      boolean redraw = watch && format == Format.TABLE && shell.outIsTerminal();
      shell.out().print(redraw ? CLEAR_SCREEN + text : text);
      if (!watch || status.state().isTerminal() || shell.out().checkError()) {
        return ExitStatus.DONE;
      }
      if (format != Format.JSON) {
        shell.out().println();
      }
      Thread.sleep(WATCH_MILLIS);
    }
  }

  private Format format() {
    if (formatName == null) {
      return json ? Format.JSON : Format.TABLE;
    }
    Format named = UserChoice.parse(formatName, Format.class, "--format");
    if (json && named != Format.JSON) {
      throw StreamsException.input(
          "--json and --format " + formatName + " exclude each other. Give one of them.");
    }
    return named;
  }

  private Map<JobStatus, JobHealth> health(JobHandle job, JobStatus status) {
    return filter.admitsAll()
        ? JobReports.health(job).map(health -> Map.of(status, health)).orElse(Map.of())
        : Map.of();
  }

  private String text(Format format, JobHandle job, JobStatus status) throws IOException {
    JobMetrics metrics = filter.apply(job.metrics());
    return switch (format) {
      case TABLE ->
          MetricTables.heading(status)
              + (filter.picksMetrics()
                  ? MetricTables.list(metrics)
                  : MetricTables.overview(metrics));
      case JSON -> {
        JsonObject object = JobJson.toJson(status);
        object.asMap().putAll(JobJson.toJson(metrics).asMap());
        yield object + "\n";
      }
      case PROMETHEUS -> {
        StringBuilder text = new StringBuilder();
        PrometheusText.write(Map.of(status, metrics), health(job, status), text);
        yield text.toString();
      }
    };
  }
}
