package io.streamsbeam.cli.progress;

import io.streamsbeam.cli.jobs.show.Durations;
import io.streamsbeam.cli.jobs.show.MetricTables;
import io.streamsbeam.cli.shell.ExitStatus;
import io.streamsbeam.cli.shell.Shell;
import io.streamsbeam.context.local.internal.host.Failures;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Stays with a job: shows its progress if there is a terminal, and tells how it has ended. */
public final class JobDisplay {
  private static final Duration FRAME = Duration.ofMillis(500);
  private static final Duration REMOTE_FRAME = Duration.ofSeconds(2);
  private static final int MOST_METRICS = 12;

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

  private void summarize(JobHandle job, JobStatus status) {
    if (status.state() == JobState.FAILED) {
      shell.error(Failures.describe(status));
      return;
    }
    Instant ended = status.ended();
    shell
        .err()
        .println(
            Failures.describe(status)
                + (ended == null
                    ? ""
                    : " It ran for "
                        + Durations.text(Duration.between(status.submitted(), ended))
                        + "."));
    if (!shell.errIsTerminal()) {
      return;
    }
    List<JobMetric> own = metrics(job).metrics().stream().filter(m -> !m.isSystem()).toList();
    if (!own.isEmpty()) {
      int shown = Math.min(own.size(), MOST_METRICS);
      shell.err().println(MetricTables.list(new JobMetrics(own.subList(0, shown))));
    }
    shell.err().println("All metrics: streams-beam metrics --job " + job.id());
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
