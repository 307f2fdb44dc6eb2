package io.streamsbeam.engine.internal.metrics;

import io.streamsbeam.engine.internal.StepMetric.Buckets;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.beam.runners.core.metrics.BoundedTrieData;
import org.apache.beam.runners.core.metrics.DistributionData;
import org.apache.beam.runners.core.metrics.GaugeData;
import org.apache.beam.runners.core.metrics.MetricCell;
import org.apache.beam.runners.core.metrics.StringSetData;
import org.apache.beam.sdk.util.HistogramData;

/** Reads Beam's metric cells, and has Beam add up the values of several. */
final class MetricData {
  private MetricData() {}

  static Object of(MetricCell<?> cell) {
    Object data = cell.getCumulative();
    if (data instanceof StringSetData strings) {
      return StringSetData.create(Set.copyOf(strings.stringSet()));
    }
    return data instanceof HistogramData histogram ? buckets(histogram) : data;
  }

  /** Adds two values of one kind, and changes neither. */
  static Object sum(Object one, Object other) {
    if (one instanceof Long count) {
      return count + (Long) other;
    } else if (one instanceof DistributionData spread) {
      return spread.combine((DistributionData) other);
    } else if (one instanceof GaugeData gauge) {
      return gauge.combine((GaugeData) other);
    } else if (one instanceof StringSetData strings) {
      return strings.combine((StringSetData) other);
    } else if (one instanceof BoundedTrieData trie) {
      return trie.combine((BoundedTrieData) other);
    }
    Buckets a = (Buckets) one;
    Buckets b = (Buckets) other;
    if (!a.bounds().equals(b.bounds())) {
      return a; // Beam, too, ignores counts in other buckets.
    }
    List<Long> counts =
        IntStream.range(0, a.counts().size())
            .mapToObj(i -> a.counts().get(i) + b.counts().get(i))
            .toList();
    return new Buckets(a.bounds(), counts, a.below() + b.below(), a.above() + b.above());
  }

  private static Buckets buckets(HistogramData data) {
    HistogramData.BucketType buckets = data.getBucketType();
    List<Double> bounds = new ArrayList<>(List.of(buckets.getRangeFrom()));
    List<Long> counts = new ArrayList<>();
    for (int i = 0; i < buckets.getNumBuckets(); i++) {
      bounds.add(bounds.get(i) + buckets.getBucketSize(i));
      counts.add(data.getCount(i));
    }
    return new Buckets(bounds, counts, data.getBottomBucketCount(), data.getTopBucketCount());
  }
}
