package io.streamsbeam.portable.internal.steps;

import io.streamsbeam.engine.internal.StepMetric;
import io.streamsbeam.engine.internal.metrics.UserMetrics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.beam.model.pipeline.v1.MetricsApi.MonitoringInfo;
import org.apache.beam.runners.core.metrics.DistributionData;
import org.apache.beam.runners.core.metrics.GaugeData;
import org.apache.beam.runners.core.metrics.HistogramCell;
import org.apache.beam.runners.core.metrics.MonitoringInfoEncodings;
import org.apache.beam.sdk.metrics.MetricName;
import org.apache.beam.sdk.util.HistogramData;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;

/**
 * Hands what a harness has measured to the operators of a group. A harness counts each bundle from
 * zero.
 */
final class GroupMetrics {
  private static final String ELEMENTS = "beam:metric:element_count:v1";
  private static final String MILLIS = "beam:metric:ptransform_execution_time:total_msecs:v1";
  private static final String USER = "beam:metric:user:";
  private static final String COUNTER = USER + "sum_int64:v1";

  private record Counted(String urn, Map<String, String> labels) {}

  private final List<HarnessStep> group;

  /** By the id of a transform. */
  private final Map<String, HarnessStep> steps = new HashMap<>();

  /** By the id of a collection. Any thread may read them. */
  private final Map<String, AtomicLong> elements = new HashMap<>();

  /** What the counters of the open bundle have already passed on. */
  private final Map<Counted, Long> passed = new HashMap<>();

  GroupMetrics(List<HarnessStep> group) {
    this.group = group;
  }

  /** Replaces the engine's counts of elements that it never sees. */
  void register() {
    for (HarnessStep step : group) {
      Member member = step.member;
      steps.put(member.step().id(), step);
      if (!(step instanceof GroupHead)) {
        step.metrics().addCounter(StepMetric.PROCESSED, count(member.input())::get);
      }
      if (!member.makesPieces()) {
        List<AtomicLong> outputs = member.step().outputs().stream().map(this::count).toList();
        step.metrics()
            .addCounter(
                StepMetric.SUBMITTED, () -> outputs.stream().mapToLong(AtomicLong::get).sum());
      }
    }
  }

  long submitted(Member member) {
    return member.step().outputs().stream().mapToLong(output -> count(output).get()).sum();
  }

  private AtomicLong count(String collection) {
    return elements.computeIfAbsent(collection, unused -> new AtomicLong());
  }

  /** Of a bundle that still runs, only counters can be taken without counting anything twice. */
  void progress(List<MonitoringInfo> infos) {
    for (MonitoringInfo info : infos) {
      if (info.getUrn().equals(ELEMENTS)) {
        long more = growth(info);
        count(info.getLabelsOrDefault("PCOLLECTION", "")).addAndGet(more);
        if (more > 0) {
          head().noteProgress();
        }
      } else if (info.getUrn().equals(MILLIS)) {
        head().noteTime(metricsOf(info).step(), growth(info));
      } else if (info.getUrn().equals(COUNTER)) {
        metricsOf(info).getCounter(nameOf(info)).inc(growth(info));
      }
    }
  }

  void finish(List<MonitoringInfo> infos) {
    progress(infos);
    passed.clear();
    infos.stream().filter(info -> info.getUrn().startsWith(USER)).forEach(this::take);
  }

  private GroupHead head() {
    return (GroupHead) group.get(0);
  }

  private long growth(MonitoringInfo info) {
    long value = MonitoringInfoEncodings.decodeInt64Counter(info.getPayload());
    Long before = passed.put(new Counted(info.getUrn(), info.getLabelsMap()), value);
    return value - (before == null ? 0 : before);
  }

  private void take(MonitoringInfo info) {
    UserMetrics metrics = metricsOf(info);
    MetricName name = nameOf(info);
    ByteString payload = info.getPayload();
    switch (info.getUrn().substring(USER.length())) {
      case "distribution_int64:v1" -> {
        DistributionData data = MonitoringInfoEncodings.decodeInt64Distribution(payload);
        if (data.count() > 0) {
          metrics.getDistribution(name).update(data.sum(), data.count(), data.min(), data.max());
        }
      }
      case "latest_int64:v1" -> {
        GaugeData data = MonitoringInfoEncodings.decodeInt64Gauge(payload);
        // Python also reports a gauge that this bundle has not set.
        if (data.timestamp().getMillis() > 0) {
          metrics.getGauge(name).set(data.value());
        }
      }
      case "set_string:v1" ->
          MonitoringInfoEncodings.decodeStringSet(payload)
              .stringSet()
              .forEach(metrics.getStringSet(name)::add);
      case "bounded_trie:v1" ->
          // The last segment of a path tells whether it was cut short.
          MonitoringInfoEncodings.decodeBoundedTrie(payload).extractResult().getResult().stream()
              .filter(path -> path.size() > 1)
              .forEach(path -> metrics.getBoundedTrie(name).add(path.subList(0, path.size() - 1)));
      case "histogram_int64:v1" -> {
        HistogramData data = MonitoringInfoEncodings.decodeInt64Histogram(payload);
        ((HistogramCell) metrics.getHistogram(name, data.getBucketType())).update(data);
      }
      default -> {}
    }
  }

  private UserMetrics metricsOf(MonitoringInfo info) {
    return steps.getOrDefault(info.getLabelsOrDefault("PTRANSFORM", ""), group.get(0)).metrics();
  }

  private static MetricName nameOf(MonitoringInfo info) {
    return MetricName.named(info.getLabelsOrThrow("NAMESPACE"), info.getLabelsOrThrow("NAME"));
  }
}
