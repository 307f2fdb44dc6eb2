package io.streamsbeam.instance.internal.streams;

import com.google.gson.JsonObject;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.MetricValue;
import java.util.ArrayList;
import java.util.List;

/** Beam's metrics as those of Streams, each of which is one whole number. */
final class StreamsMetrics {
  /** Where Streams keeps a metric. */
  enum Place {
    OPERATOR,
    INPUT_PORT,
    OUTPUT_PORT
  }

  private final List<JsonObject> metrics = new ArrayList<>();
  private final long retrievedMillis;

  private StreamsMetrics(long retrievedMillis) {
    this.retrievedMillis = retrievedMillis;
  }

  static List<JsonObject> of(Job job, String step, Place place) {
    var list = new StreamsMetrics(job.metricsMillis());
    job.folder().metrics().metrics().stream()
        .filter(metric -> metric.step().equals(step) && placeOf(metric) == place)
        .forEach(list::add);
    return list.metrics;
  }

  private static Place placeOf(JobMetric metric) {
    if (!metric.isSystem()) {
      return Place.OPERATOR;
    }
    return switch (metric.name()) {
      case JobMetrics.PROCESSED, JobMetrics.QUEUED, JobMetrics.QUEUE_SIZE, JobMetrics.QUEUES_FULL ->
          Place.INPUT_PORT;
      case JobMetrics.SUBMITTED -> Place.OUTPUT_PORT;
      default -> Place.OPERATOR;
    };
  }

  private void add(JobMetric metric) {
    MetricValue value = metric.attempted();
    if (value instanceof MetricValue.Counter counter) {
      add(metric, "", "counter", counter.value());
    } else if (value instanceof MetricValue.Gauge gauge) {
      add(metric, "", "gauge", gauge.value());
    } else if (value instanceof MetricValue.Distribution distribution) {
      add(metric, "::count", "counter", distribution.count());
      add(metric, "::sum", "gauge", distribution.sum());
      add(metric, "::min", "gauge", distribution.min());
      add(metric, "::max", "gauge", distribution.max());
    }
  }

  private void add(JobMetric metric, String suffix, String kind, long value) {
    metrics.add(
        Fields.of("name", (metric.isSystem() ? metric.name() : metric.qualifiedName()) + suffix)
            .and("resourceType", "metric")
            .and("value", value)
            .and("metricKind", kind)
            .and("metricType", metric.isSystem() ? "system" : "custom")
            .and("lastTimeRetrieved", retrievedMillis)
            .json());
  }
}
