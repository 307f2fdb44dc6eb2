package io.streamsbeam.portable.internal.jobs;

import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.MetricValue;
import java.util.Optional;
import org.apache.beam.model.jobmanagement.v1.JobApi;
import org.apache.beam.model.pipeline.v1.MetricsApi.MonitoringInfo;
import org.apache.beam.runners.core.metrics.BoundedTrieData;
import org.apache.beam.runners.core.metrics.DistributionData;
import org.apache.beam.runners.core.metrics.GaugeData;
import org.apache.beam.runners.core.metrics.MonitoringInfoEncodings;
import org.apache.beam.runners.core.metrics.StringSetData;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The application's metrics as the Job API gives them. It has no form for a histogram that SDKs
 * read.
 */
final class MonitoringInfos {
  private MonitoringInfos() {}

  static JobApi.MetricResults of(JobMetrics metrics) {
    JobApi.MetricResults.Builder results = JobApi.MetricResults.newBuilder();
    for (JobMetric metric : metrics.metrics()) {
      if (!metric.isSystem()) {
        info(metric, metric.attempted()).ifPresent(results::addAttempted);
        info(metric, metric.committed()).ifPresent(results::addCommitted);
      }
    }
    return results.build();
  }

  private static Optional<MonitoringInfo> info(JobMetric metric, @Nullable MetricValue value) {
    if (value instanceof MetricValue.Counter counter) {
      return info(metric, "sum_int64", MonitoringInfoEncodings.encodeInt64Counter(counter.value()));
    } else if (value instanceof MetricValue.Distribution all) {
      return info(
          metric,
          "distribution_int64",
          MonitoringInfoEncodings.encodeInt64Distribution(
              DistributionData.create(all.sum(), all.count(), all.min(), all.max())));
    } else if (value instanceof MetricValue.Gauge gauge) {
      return info(
          metric,
          "latest_int64",
          MonitoringInfoEncodings.encodeInt64Gauge(
              GaugeData.create(gauge.value(), Instant.ofEpochMilli(gauge.timestampMillis()))));
    } else if (value instanceof MetricValue.StringSet strings) {
      return info(
          metric,
          "set_string",
          MonitoringInfoEncodings.encodeStringSet(StringSetData.create(strings.values())));
    } else if (value instanceof MetricValue.BoundedTrie trie && !trie.paths().isEmpty()) {
      BoundedTrieData data = new BoundedTrieData();
      // The last segment of a path tells whether it was cut short.
      trie.paths().forEach(path -> data.add(path.subList(0, path.size() - 1)));
      return info(metric, "bounded_trie", MonitoringInfoEncodings.encodeBoundedTrie(data));
    }
    return Optional.empty();
  }

  private static Optional<MonitoringInfo> info(JobMetric metric, String kind, ByteString payload) {
    return Optional.of(
        MonitoringInfo.newBuilder()
            .setUrn("beam:metric:user:" + kind + ":v1")
            .setType("beam:metrics:" + kind + ":v1")
            .setPayload(payload)
            .putLabels("PTRANSFORM", metric.step())
            .putLabels("NAMESPACE", metric.namespace())
            .putLabels("NAME", metric.name())
            .build());
  }
}
