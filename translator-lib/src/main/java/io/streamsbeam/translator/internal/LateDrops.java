package io.streamsbeam.translator.internal;

import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.MetricValue;
import java.util.ArrayList;
import java.util.List;

/** Tells of the elements that a job has dropped as late. */
public final class LateDrops {
  private LateDrops() {}

  /** A sentence for each step that dropped any. */
  public static List<String> lines(JobMetrics metrics) {
    List<String> lines = new ArrayList<>();
    for (JobMetric metric : metrics.metrics()) {
      if (metric.isSystem()
          && metric.name().equals(JobMetrics.DROPPED_LATE)
          && metric.attempted() instanceof MetricValue.Counter dropped
          && dropped.value() > 0) {
        lines.add(
            "The step '%s' dropped %s late element%s. To keep late data, raise the window's allowed lateness."
                .formatted(metric.step(), dropped.value(), dropped.value() == 1 ? "" : "s"));
      }
    }
    return lines;
  }
}
