package io.streamsbeam.cli.internal.progress;

import io.streamsbeam.cli.internal.jobs.show.Durations;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.StringJoiner;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.jspecify.annotations.Nullable;

/** Words a running job's progress as one line, from one reading of its metrics to the next. */
final class Progress {
  private static final int BAR_CELLS = 20;

  private long lastElements;
  private @Nullable Instant lastTime;

  String line(JobStatus job, JobMetrics metrics, Instant now) {
    long endOfTime = BoundedWindow.TIMESTAMP_MAX_VALUE.getMillis();
    int steps = 0;
    int finished = 0;
    long elements = 0;
    for (JobMetric metric : metrics.metrics()) {
      if (!metric.isSystem()) {
        continue;
      }
      if (metric.name().equals(JobMetrics.OUTPUT_WATERMARK)
          && metric.attempted() instanceof MetricValue.Gauge watermark) {
        steps++;
        finished += watermark.value() >= endOfTime ? 1 : 0;
      } else if (metric.name().equals(JobMetrics.SUBMITTED)
          && metric.attempted() instanceof MetricValue.Counter submitted) {
        elements = Math.max(elements, submitted.value());
      }
    }

    StringJoiner line = new StringJoiner("  ");
    line.add("Job " + job.id() + " " + job.state().name().toLowerCase(Locale.ROOT));
    line.add(Durations.text(Duration.between(job.submitted(), now)));
    // An endless job finishes no step, and an empty bar would look stuck.
    if (finished > 0) {
      int full = BAR_CELLS * finished / steps;
      line.add("[" + "#".repeat(full) + "-".repeat(BAR_CELLS - full) + "]");
      line.add(finished + "/" + steps + " steps");
    }
    if (elements > 0) {
      line.add(rounded(elements) + " elements" + rate(elements, now));
    }
    lastElements = elements;
    lastTime = now;
    return line.toString();
  }

  /** The count is that of the busiest step: a sum over steps would grow with their number. */
  private String rate(long elements, Instant now) {
    long millis = lastTime == null ? 0 : Duration.between(lastTime, now).toMillis();
    return millis <= 0 || elements <= lastElements
        ? ""
        : ", " + rounded((elements - lastElements) * 1000 / millis) + "/s";
  }

  private static String rounded(long count) {
    if (count < 10_000) {
      return Long.toString(count);
    } else if (count < 1_000_000) {
      return count / 1000 + "k";
    }
    return String.format(Locale.ROOT, "%,.1fM", count / 1e6);
  }
}
