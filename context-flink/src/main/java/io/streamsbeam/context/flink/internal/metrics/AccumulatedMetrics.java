package io.streamsbeam.context.flink.internal.metrics;

import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.MetricValue;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.beam.model.jobmanagement.v1.JobApi;
import org.apache.beam.model.pipeline.v1.MetricsApi.MonitoringInfo;
import org.apache.beam.runners.core.LateDataDroppingDoFnRunner;
import org.apache.beam.runners.core.metrics.MetricUpdates;
import org.apache.beam.runners.core.metrics.MetricUpdates.MetricUpdate;
import org.apache.beam.runners.core.metrics.MetricsContainerImpl;
import org.apache.beam.runners.core.metrics.MonitoringInfoConstants.Labels;
import org.apache.beam.runners.core.metrics.MonitoringInfoMetricName;
import org.apache.beam.sdk.util.HistogramData;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.InvalidProtocolBufferException;

/** The {@link TaskReport}s of a job's tasks, added up. */
public final class AccumulatedMetrics {
  public static final String ACCUMULATOR = TaskReport.NAME;

  private AccumulatedMetrics() {}

  /** Reads the accumulator as the REST API shows it: {@code [report, report]}. */
  public static JobMetrics parse(String accumulator) {
    MetricsContainerImpl sum = new MetricsContainerImpl("");
    for (String report : accumulator.replaceAll("[\\[\\] ]", "").split(",", -1)) {
      // One at a time, since Beam stops reading a list at its first empty value.
      decode(report).forEach(metric -> sum.update(List.of(metric)));
    }
    MetricUpdates all = sum.getCumulative();
    List<JobMetric> metrics = new ArrayList<>();
    add(metrics, all.counterUpdates(), MetricValue.Counter::new);
    add(
        metrics,
        all.distributionUpdates(),
        data -> new MetricValue.Distribution(data.count(), data.sum(), data.min(), data.max()));
    add(
        metrics,
        all.gaugeUpdates(),
        data -> new MetricValue.Gauge(data.value(), data.timestamp().getMillis()));
    add(metrics, all.stringSetUpdates(), data -> new MetricValue.StringSet(data.stringSet()));
    add(
        metrics,
        all.boundedTrieUpdates(),
        data -> new MetricValue.BoundedTrie(data.extractResult().getResult()));
    add(metrics, all.histogramsUpdates(), AccumulatedMetrics::histogram);
    metrics.sort(Comparator.comparing(JobMetric::step).thenComparing(JobMetric::qualifiedName));
    return new JobMetrics(metrics);
  }

  private static List<MonitoringInfo> decode(String report) {
    try {
      return JobApi.MetricResults.parseFrom(Base64.getDecoder().decode(report)).getAttemptedList();
    } catch (InvalidProtocolBufferException | IllegalArgumentException notAReport) {
      // Flink puts the text of an exception in place of a value that it could not get.
      return List.of();
    }
  }

  private static <T> void add(
      List<JobMetric> metrics, Iterable<MetricUpdate<T>> updates, Function<T, MetricValue> value) {
    for (MetricUpdate<T> update : updates) {
      MonitoringInfoMetricName name = (MonitoringInfoMetricName) update.getKey().metricName();
      boolean late =
          name.getNamespace().startsWith("org.apache.beam.runners.core.")
              && name.getName().equals(LateDataDroppingDoFnRunner.DROPPED_DUE_TO_LATENESS);
      metrics.add(
          new JobMetric(
              name.getLabels().getOrDefault(Labels.PTRANSFORM, ""),
              late ? JobMetrics.SYSTEM_NAMESPACE : name.getNamespace(),
              late ? JobMetrics.DROPPED_LATE : name.getName(),
              value.apply(update.getUpdate()),
              null));
    }
  }

  private static MetricValue histogram(HistogramData data) {
    HistogramData.BucketType buckets = data.getBucketType();
    double[] bounds = new double[buckets.getNumBuckets() + 1];
    bounds[0] = buckets.getRangeFrom();
    for (int i = 1; i < bounds.length; i++) {
      bounds[i] = bounds[i - 1] + buckets.getBucketSize(i - 1);
    }
    return new MetricValue.Histogram(
        DoubleStream.of(bounds).boxed().toList(),
        IntStream.range(0, buckets.getNumBuckets()).mapToObj(data::getCount).toList(),
        data.getBottomBucketCount(),
        data.getTopBucketCount());
  }
}
