package io.streamsbeam.engine.internal.metrics;

import java.util.function.Supplier;
import org.apache.beam.sdk.metrics.BoundedTrie;
import org.apache.beam.sdk.metrics.Counter;
import org.apache.beam.sdk.metrics.Distribution;
import org.apache.beam.sdk.metrics.Gauge;
import org.apache.beam.sdk.metrics.Histogram;
import org.apache.beam.sdk.metrics.MetricName;
import org.apache.beam.sdk.metrics.MetricsContainer;
import org.apache.beam.sdk.metrics.StringSet;
import org.apache.beam.sdk.util.HistogramData;

/** A thread's one container. It looks up the step only when user code updates a metric. */
public final class CurrentMetrics implements MetricsContainer {
  private final transient Supplier<UserMetrics> step;

  public CurrentMetrics(Supplier<UserMetrics> step) {
    this.step = step;
  }

  @Override
  public Counter getCounter(MetricName name) {
    return step.get().getCounter(name);
  }

  @Override
  public Distribution getDistribution(MetricName name) {
    return step.get().getDistribution(name);
  }

  @Override
  public Gauge getGauge(MetricName name) {
    return step.get().getGauge(name);
  }

  @Override
  public StringSet getStringSet(MetricName name) {
    return step.get().getStringSet(name);
  }

  @Override
  public BoundedTrie getBoundedTrie(MetricName name) {
    return step.get().getBoundedTrie(name);
  }

  @Override
  public Histogram getHistogram(MetricName name, HistogramData.BucketType buckets) {
    return step.get().getHistogram(name, buckets);
  }
}
