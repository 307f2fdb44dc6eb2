package io.streamsbeam.translator.internal.metrics;

import io.streamsbeam.translator.context.MetricValue;
import java.util.List;
import org.apache.beam.sdk.util.HistogramData;

/** Gives counts by bucket the form of Beam's histograms. */
final class Histograms {
  private static final double TOLERANCE = 1e-6;

  private Histograms() {}

  static HistogramData toBeam(MetricValue.Histogram histogram) {
    HistogramData data = empty(histogram.bounds());
    for (int i = 0; i < histogram.counts().size(); i++) {
      data.incBucketCount(i, histogram.counts().get(i));
    }
    data.incBottomBucketCount(histogram.below());
    data.incTopBucketCount(histogram.above());
    return data;
  }

  /** Beam's buckets are linear, or else exponential with a base of 2^(2^-scale). */
  private static HistogramData empty(List<Double> bounds) {
    int buckets = bounds.size() - 1;
    double start = bounds.get(0);
    double first = bounds.get(1) - start;
    double range = bounds.get(buckets) - start;
    for (int i = 1; i <= buckets; i++) {
      if (Math.abs(bounds.get(i) - start - i * first) > range * TOLERANCE) {
        return HistogramData.exponential((int) -Math.round(log2(log2(first))), buckets);
      }
    }
    return HistogramData.linear(start, first, buckets);
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}
