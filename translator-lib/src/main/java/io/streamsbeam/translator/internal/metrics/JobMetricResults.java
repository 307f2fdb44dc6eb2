package io.streamsbeam.translator.internal.metrics;

import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.MetricValue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.beam.sdk.metrics.BoundedTrieResult;
import org.apache.beam.sdk.metrics.DistributionResult;
import org.apache.beam.sdk.metrics.GaugeResult;
import org.apache.beam.sdk.metrics.MetricFiltering;
import org.apache.beam.sdk.metrics.MetricKey;
import org.apache.beam.sdk.metrics.MetricName;
import org.apache.beam.sdk.metrics.MetricQueryResults;
import org.apache.beam.sdk.metrics.MetricResult;
import org.apache.beam.sdk.metrics.MetricResults;
import org.apache.beam.sdk.metrics.MetricsFilter;
import org.apache.beam.sdk.metrics.StringSetResult;
import org.apache.beam.sdk.util.HistogramData;
import org.jspecify.annotations.Nullable;

/** Beam's view of a job's metrics, the runtime's own among them. */
public final class JobMetricResults extends MetricResults {
  private static final boolean WITH_SCIO =
      JobMetricResults.class.getResource("/com/spotify/scio/ScioResult.class") != null;

  private final Supplier<JobMetrics> latest;

  public JobMetricResults(Supplier<JobMetrics> latest) {
    this.latest = latest;
  }

  @Override
  public MetricQueryResults queryMetrics(@Nullable MetricsFilter filter) {
    return new Matches(
        latest.get().metrics().stream()
            .filter(m -> MetricFiltering.matches(filter, key(m)))
            .filter(m -> (filter != null && !filter.names().isEmpty()) || !troublesScio(m))
            .toList());
  }

  /** Scio's {@code saveMetrics} asks for all metrics, and fails on any gauge. */
  private static boolean troublesScio(JobMetric metric) {
    return WITH_SCIO
        && metric.attempted() instanceof MetricValue.Gauge
        && metric.namespace().equals(JobMetrics.SYSTEM_NAMESPACE);
  }

  private static MetricKey key(JobMetric metric) {
    return MetricKey.create(metric.step(), MetricName.named(metric.namespace(), metric.name()));
  }

  /** Beam's own implementation drops histograms. */
  private static final class Matches extends MetricQueryResults {
    private final List<JobMetric> metrics;

    Matches(List<JobMetric> metrics) {
      this.metrics = metrics;
    }

    @Override
    public Iterable<MetricResult<Long>> getCounters() {
      return select(MetricValue.Counter.class, MetricValue.Counter::value);
    }

    @Override
    public Iterable<MetricResult<DistributionResult>> getDistributions() {
      return select(
          MetricValue.Distribution.class,
          d -> DistributionResult.create(d.sum(), d.count(), d.min(), d.max()));
    }

    @Override
    public Iterable<MetricResult<GaugeResult>> getGauges() {
      return select(
          MetricValue.Gauge.class,
          g ->
              GaugeResult.create(
                  g.value(), org.joda.time.Instant.ofEpochMilli(g.timestampMillis())));
    }

    @Override
    public Iterable<MetricResult<StringSetResult>> getStringSets() {
      return select(MetricValue.StringSet.class, set -> StringSetResult.create(set.values()));
    }

    @Override
    public Iterable<MetricResult<BoundedTrieResult>> getBoundedTries() {
      return select(MetricValue.BoundedTrie.class, trie -> BoundedTrieResult.create(trie.paths()));
    }

    @Override
    public Iterable<MetricResult<HistogramData>> getHistograms() {
      return select(MetricValue.Histogram.class, Histograms::toBeam);
    }

    private <V extends MetricValue, T> List<MetricResult<T>> select(
        Class<V> kind, Function<V, T> toBeam) {
      List<MetricResult<T>> results = new ArrayList<>();
      for (JobMetric metric : metrics) {
        if (kind.isInstance(metric.attempted())) {
          T attempted = toBeam.apply(kind.cast(metric.attempted()));
          MetricValue committed = metric.committed();
          results.add(
              kind.isInstance(committed)
                  ? MetricResult.create(key(metric), toBeam.apply(kind.cast(committed)), attempted)
                  : MetricResult.attempted(key(metric), attempted));
        }
      }
      return results;
    }
  }
}
