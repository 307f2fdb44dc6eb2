package io.streamsbeam.cli.internal.jobs.show;

import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import io.streamsbeam.translator.internal.MetricText;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A job's metrics for people. */
public final class MetricTables {
  private static final List<String> SYSTEM_COLUMNS =
      List.of(
          JobMetrics.WIDTH,
          JobMetrics.PROCESSED,
          JobMetrics.SUBMITTED,
          JobMetrics.DROPPED_LATE,
          JobMetrics.QUEUED,
          JobMetrics.OUTPUT_WATERMARK);

  /** Beam's first and last moments are some 292,000 years away; so is the global window's end. */
  private static final long FAR_MILLIS = 9_000_000_000_000_000L;

  private MetricTables() {}

  public static String heading(JobStatus job) {
    return Table.printable("Job " + job.id() + " (" + job.name() + ") " + job.state()) + "\n";
  }

  /** A line for each of the application's metrics, then one for each step with the runtime's. */
  public static String overview(JobMetrics metrics) {
    List<JobMetric> listed = new ArrayList<>();
    Map<String, Map<String, JobMetric>> steps = new LinkedHashMap<>();
    for (JobMetric metric : metrics.metrics()) {
      if (metric.namespace().equals(JobMetrics.SYSTEM_NAMESPACE)) {
        steps.computeIfAbsent(metric.step(), step -> new HashMap<>()).put(metric.name(), metric);
      } else {
        listed.add(metric);
      }
    }
    if (steps.isEmpty()) {
      return list(metrics);
    }
    return (listed.isEmpty() ? "" : list(new JobMetrics(listed))) + systemTable(steps);
  }

  /** A line for each metric. */
  public static String list(JobMetrics metrics) {
    Map<String, List<JobMetric>> steps = new LinkedHashMap<>();
    for (JobMetric metric : metrics.metrics()) {
      steps.computeIfAbsent(metric.step(), step -> new ArrayList<>()).add(metric);
    }
    Table table = new Table("STEP", "METRIC", "VALUE");
    for (List<JobMetric> ofStep : steps.values()) {
      ofStep.sort(Comparator.comparing(JobMetric::qualifiedName));
      ofStep.forEach(metric -> table.add(metric.step(), metric.qualifiedName(), value(metric)));
    }
    return "\n" + (table.isEmpty() ? "No metrics.\n" : table);
  }

  private static String systemTable(Map<String, Map<String, JobMetric>> steps) {
    Table table = new Table(row(SYSTEM_COLUMNS.stream(), "STEP"));
    steps.forEach(
        (step, byName) ->
            table.add(
                row(
                    SYSTEM_COLUMNS.stream()
                        .map(byName::get)
                        .map(metric -> metric == null ? "-" : value(metric)),
                    step)));
    return "\nSystem metrics (" + JobMetrics.SYSTEM_NAMESPACE + "):\n" + table;
  }

  private static String[] row(Stream<String> cells, String last) {
    return Stream.concat(cells, Stream.of(last)).toArray(String[]::new);
  }

  private static String value(JobMetric metric) {
    if (metric.isSystem()
        && metric.name().endsWith("Watermark")
        && metric.attempted() instanceof MetricValue.Gauge gauge) {
      long millis = gauge.value();
      return millis < -FAR_MILLIS
          ? "start"
          : millis > FAR_MILLIS ? "end" : Instant.ofEpochMilli(millis).toString();
    }
    return MetricText.of(metric.attempted());
  }
}
