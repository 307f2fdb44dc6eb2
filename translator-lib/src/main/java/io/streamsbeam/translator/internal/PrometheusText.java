package io.streamsbeam.translator.internal;

import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.Map;

/**
 * Metrics in Prometheus's text format. The families are fixed and users' names go into labels, so
 * no name needs mangling, no two collide, and none breaks Prometheus's naming rules.
 */
public final class PrometheusText {
  public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private static final String PREFIX = "streams_beam_";

  private enum Family {
    STATE("job_state", "gauge", "1 for the state that the job is in, else 0."),
    PROCESSED("tuples_processed_total", "counter", "Elements that the step took in."),
    SUBMITTED("tuples_submitted_total", "counter", "Elements that the step put out."),
    DROPPED("tuples_dropped_late_total", "counter", "Elements that the step dropped as late."),
    QUEUED("tuples_queued", "gauge", "Elements that wait before the step."),
    QUEUE_SIZE("queue_size", "gauge", "Elements that may wait before the step."),
    QUEUES_FULL("queues_full", "gauge", "Channels of the step that hold up their senders."),
    INPUT_WATERMARK("input_watermark_seconds", "gauge", "The step's input watermark."),
    OUTPUT_WATERMARK("output_watermark_seconds", "gauge", "The step's output watermark."),
    WIDTH("width", "gauge", "Channels that run the step."),
    // A Beam counter can go down, which Prometheus's counters must not.
    VALUE("metric_value", "gauge", "The value of a Beam counter or gauge."),
    DISTRIBUTION("distribution", "summary", "The count and sum of a Beam distribution."),
    MIN("distribution_min", "gauge", "The least value of a Beam distribution."),
    MAX("distribution_max", "gauge", "The greatest value of a Beam distribution."),
    MEMBERS("set_members", "gauge", "Members of a Beam string set or bounded trie."),
    BUCKETS(
        "observations",
        "histogram",
        "A Beam histogram. A bucket leaves out values equal to its le.");

    final String name;
    final String type;
    final String help;

    Family(String name, String type, String help) {
      this.name = PREFIX + name;
      this.type = type;
      this.help = help;
    }
  }

  private static final Map<String, Family> SYSTEM =
      Map.of(
          JobMetrics.PROCESSED,
          Family.PROCESSED,
          JobMetrics.SUBMITTED,
          Family.SUBMITTED,
          JobMetrics.DROPPED_LATE,
          Family.DROPPED,
          JobMetrics.QUEUED,
          Family.QUEUED,
          JobMetrics.QUEUE_SIZE,
          Family.QUEUE_SIZE,
          JobMetrics.QUEUES_FULL,
          Family.QUEUES_FULL,
          JobMetrics.INPUT_WATERMARK,
          Family.INPUT_WATERMARK,
          JobMetrics.OUTPUT_WATERMARK,
          Family.OUTPUT_WATERMARK,
          JobMetrics.WIDTH,
          Family.WIDTH);

  /** The format wants all samples of a family together. */
  private final Map<Family, StringBuilder> samples = new EnumMap<>(Family.class);

  private final Map<HealthFigure, StringBuilder> figures = new EnumMap<>(HealthFigure.class);

  private PrometheusText() {}

  /** The health is that of the jobs that tell one. */
  public static void write(
      Map<JobStatus, JobMetrics> jobs, Map<JobStatus, JobHealth> health, Appendable out)
      throws IOException {
    PrometheusText text = new PrometheusText();
    jobs.forEach(text::addJob);
    health.forEach(text::addHealth);
    for (Map.Entry<Family, StringBuilder> entry : text.samples.entrySet()) {
      Family family = entry.getKey();
      out.append(heading(family.name, family.type, family.help)).append(entry.getValue());
    }
    for (Map.Entry<HealthFigure, StringBuilder> entry : text.figures.entrySet()) {
      String name = PREFIX + entry.getKey().text();
      out.append(
              heading(name, name.endsWith("_total") ? "counter" : "gauge", entry.getKey().help()))
          .append(entry.getValue());
    }
  }

  private static String heading(String name, String type, String help) {
    return "# HELP " + name + " " + help + "\n# TYPE " + name + " " + type + "\n";
  }

  /** Prometheus keeps the label "job" for the target that it scrapes. */
  private static String labelsOf(JobStatus job) {
    return label("job_id", job.id()) + "," + label("job_name", job.name());
  }

  private void addHealth(JobStatus job, JobHealth health) {
    String labels = labelsOf(job);
    HealthFigure.list(
        health,
        (figure, step, value) ->
            figures
                .computeIfAbsent(figure, unused -> new StringBuilder())
                .append(
                    PREFIX
                        + figure.text()
                        + "{"
                        + (step == null ? labels : with(labels, "step", step))
                        + "} "
                        + value
                        + "\n"));
  }

  private void addJob(JobStatus job, JobMetrics metrics) {
    String labels = labelsOf(job);
    for (JobState state : JobState.values()) {
      add(Family.STATE, "", with(labels, "state", state.name()), job.state() == state ? 1 : 0);
    }
    for (JobMetric metric : metrics.metrics()) {
      addMetric(metric, with(labels, "step", metric.step()));
    }
  }

  private void addMetric(JobMetric metric, String step) {
    String labels = with(with(step, "metric_namespace", metric.namespace()), "name", metric.name());
    MetricValue value = metric.attempted();
    if (value instanceof MetricValue.Counter counter) {
      addNumber(metric, step, with(labels, "kind", "counter"), counter.value());
    } else if (value instanceof MetricValue.Gauge gauge) {
      addNumber(metric, step, with(labels, "kind", "gauge"), gauge.value());
    } else if (value instanceof MetricValue.Distribution distribution) {
      add(Family.DISTRIBUTION, "_count", labels, distribution.count());
      add(Family.DISTRIBUTION, "_sum", labels, distribution.sum());
      if (distribution.count() > 0) {
        add(Family.MIN, "", labels, distribution.min());
        add(Family.MAX, "", labels, distribution.max());
      }
    } else if (value instanceof MetricValue.StringSet set) {
      add(Family.MEMBERS, "", with(labels, "kind", "string_set"), set.values().size());
    } else if (value instanceof MetricValue.BoundedTrie trie) {
      add(Family.MEMBERS, "", with(labels, "kind", "bounded_trie"), trie.paths().size());
    } else if (value instanceof MetricValue.Histogram histogram) {
      addHistogram(histogram, labels);
    }
  }

  private void addNumber(JobMetric metric, String step, String labels, long value) {
    boolean ours = metric.namespace().equals(JobMetrics.SYSTEM_NAMESPACE);
    Family family = ours ? SYSTEM.get(metric.name()) : null;
    if (family == null) {
      add(Family.VALUE, "", labels, value);
    } else if (family == Family.INPUT_WATERMARK || family == Family.OUTPUT_WATERMARK) {
      add(family, "", step, BigDecimal.valueOf(value, 3));
    } else {
      add(family, "", step, value);
    }
  }

  private void addHistogram(MetricValue.Histogram histogram, String labels) {
    long count = histogram.below();
    for (int i = 0; i < histogram.bounds().size(); i++) {
      double bound = histogram.bounds().get(i);
      if (Double.isFinite(bound)) {
        add(Family.BUCKETS, "_bucket", with(labels, "le", Double.toString(bound)), count);
      }
      count += i < histogram.counts().size() ? histogram.counts().get(i) : 0;
    }
    count += histogram.above();
    add(Family.BUCKETS, "_bucket", with(labels, "le", "+Inf"), count);
    add(Family.BUCKETS, "_count", labels, count);
  }

  private void add(Family family, String suffix, String labels, Number value) {
    samples
        .computeIfAbsent(family, unused -> new StringBuilder())
        .append(family.name + suffix + "{" + labels + "} " + value + "\n");
  }

  private static String with(String labels, String name, String value) {
    return labels + "," + label(name, value);
  }

  private static String label(String name, String value) {
    String escaped = value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    return name + "=\"" + escaped + "\"";
  }
}
