package io.streamsbeam.cli.internal.progress;

import io.streamsbeam.cli.internal.jobs.show.Durations;
import io.streamsbeam.cli.internal.jobs.show.Table;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.Failures;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.LateDrops;
import io.streamsbeam.translator.internal.MetricText;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Stays with a job: shows its progress if there is a terminal, and tells how it has ended. */
public final class JobDisplay {
  private static final Duration FRAME = Duration.ofMillis(500);
  private static final Duration REMOTE_FRAME = Duration.ofSeconds(2);
  private static final int MOST_METRICS = 12;
  private static final Set<String> BEAM_NAMESPACES =
      Set.of("source", "source.splits", "sink", "lineage");

  private final Shell shell;

  public JobDisplay(Shell shell) {
    this.shell = shell;
  }

  /** Follows the job to its end, and returns the exit status. */
  public int follow(JobHandle job) throws InterruptedException {
    return follow(job, () -> false) == JobState.DONE ? ExitStatus.DONE : ExitStatus.FAILED;
  }

  /** Follows the job until it ends or the caller gives up, and returns its state then. */
  public JobState follow(JobHandle job, BooleanSupplier givesUp) throws InterruptedException {
    Duration frame = job.attached() ? FRAME : REMOTE_FRAME;
    JobStatus status = job.status();
    Progress progress = new Progress();
    while (!status.state().isTerminal() && !givesUp.getAsBoolean()) {
      status = job.await(frame);
      if (shell.errIsTerminal() && !status.state().isTerminal()) {
        shell.statusLine().show(progress.line(status, metrics(job), shell.clock().instant()));
      }
    }
    shell.statusLine().clear();
    summarize(job, status);
    return status.state();
  }

  /** For a job whose own warnings have not reached this terminal. */
  public static void warnOfLateDrops(JobHandle job, Shell shell) {
    LateDrops.lines(metrics(job)).forEach(line -> shell.err().println("warning: " + line));
  }

  private void summarize(JobHandle job, JobStatus status) {
    if (!job.attached()) {
      warnOfLateDrops(job, shell);
    }
    if (status.state() == JobState.FAILED) {
      shell.error(Failures.describe(status));
      return;
    }
    Instant ended = status.ended();
    String time =
        ended == null
            ? ""
            : " It ran for " + Durations.text(Duration.between(status.submitted(), ended)) + ".";
    shell.err().println(Failures.describe(status) + time);
    if (shell.errIsTerminal()) {
      shell.err().print(applicationMetrics(job));
      shell.err().println("All metrics: streams-beam metrics --job " + job.id());
    }
  }

  private static String applicationMetrics(JobHandle job) {
    List<JobMetric> own =
        metrics(job).metrics().stream()
            .filter(metric -> !metric.isSystem() && !BEAM_NAMESPACES.contains(metric.namespace()))
            .sorted(Comparator.comparing(JobMetric::qualifiedName))
            .limit(MOST_METRICS)
            .toList();
    Table table = new Table("METRIC", "VALUE", "STEP");
    own.forEach(
        metric ->
            table.add(metric.qualifiedName(), MetricText.of(metric.attempted()), metric.step()));
    return own.isEmpty() ? "" : "\n" + table + "\n";
  }

  /** Figures are a courtesy: a service that withholds them must not change the outcome. */
  private static JobMetrics metrics(JobHandle job) {
    try {
      return job.metrics();
    } catch (StreamsException unavailable) {
      return JobMetrics.NONE;
    }
  }
}
