package io.streamsbeam.engine.internal.metrics;

import io.streamsbeam.translator.context.MetricValue;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.beam.runners.core.metrics.BoundedTrieData;
import org.apache.beam.runners.core.metrics.DistributionData;
import org.apache.beam.runners.core.metrics.GaugeData;
import org.apache.beam.runners.core.metrics.MetricCell;
import org.apache.beam.runners.core.metrics.StringSetData;
import org.apache.beam.sdk.util.HistogramData;

/** Reads Beam's metric cells, and adds up the values of several. */
final class MetricValues {
  private static final String TRUNCATED = "true";

  private MetricValues() {}

  static MetricValue of(MetricCell<?> cell) {
    Object data = cell.getCumulative();
    if (data instanceof Long count) {
      return new MetricValue.Counter(count);
    } else if (data instanceof DistributionData spread) {
      return new MetricValue.Distribution(spread.count(), spread.sum(), spread.min(), spread.max());
    } else if (data instanceof GaugeData gauge) {
      return new MetricValue.Gauge(gauge.value(), gauge.timestamp().getMillis());
    } else if (data instanceof StringSetData strings) {
      return new MetricValue.StringSet(Set.copyOf(strings.stringSet()));
    } else if (data instanceof BoundedTrieData trie) {
      return new MetricValue.BoundedTrie(Set.copyOf(trie.extractResult().getResult()));
    }
    return histogram((HistogramData) data);
  }

  /** Adds two values of one kind. */
  static MetricValue sum(MetricValue one, MetricValue other) {
    if (one instanceof MetricValue.Counter a && other instanceof MetricValue.Counter b) {
      return new MetricValue.Counter(a.value() + b.value());
    }
    if (one instanceof MetricValue.Distribution a && other instanceof MetricValue.Distribution b) {
      return new MetricValue.Distribution(
          a.count() + b.count(),
          a.sum() + b.sum(),
          Math.min(a.min(), b.min()),
          Math.max(a.max(), b.max()));
    }
    if (one instanceof MetricValue.Gauge a && other instanceof MetricValue.Gauge b) {
      return a.timestampMillis() > b.timestampMillis() ? a : b;
    }
    if (one instanceof MetricValue.StringSet a && other instanceof MetricValue.StringSet b) {
      return new MetricValue.StringSet(union(a.values(), b.values()));
    }
    if (one instanceof MetricValue.BoundedTrie a && other instanceof MetricValue.BoundedTrie b) {
      return new MetricValue.BoundedTrie(leaves(union(a.paths(), b.paths())));
    }
    MetricValue.Histogram a = (MetricValue.Histogram) one;
    MetricValue.Histogram b = (MetricValue.Histogram) other;
    if (!a.bounds().equals(b.bounds())) {
      return a; // Beam, too, ignores counts in other buckets.
    }
    List<Long> counts = new ArrayList<>();
    for (int i = 0; i < a.counts().size(); i++) {
      counts.add(a.counts().get(i) + b.counts().get(i));
    }
    return new MetricValue.Histogram(
        a.bounds(), counts, a.below() + b.below(), a.above() + b.above());
  }

  private static MetricValue histogram(HistogramData data) {
    HistogramData.BucketType buckets = data.getBucketType();
    List<Double> bounds = new ArrayList<>(List.of(buckets.getRangeFrom()));
    List<Long> counts = new ArrayList<>();
    for (int i = 0; i < buckets.getNumBuckets(); i++) {
      bounds.add(bounds.get(i) + buckets.getBucketSize(i));
      counts.add(data.getCount(i));
    }
    return new MetricValue.Histogram(
        bounds, counts, data.getBottomBucketCount(), data.getTopBucketCount());
  }

  /** Keeps the paths that one trie would: a longer path wins, unless its start was cut short. */
  private static Set<List<String>> leaves(Set<List<String>> paths) {
    Set<List<String>> leaves = new HashSet<>(paths);
    for (List<String> path : paths) {
      for (int length = 1; length < path.size(); length++) {
        List<String> start = new ArrayList<>(path.subList(0, length));
        start.add(TRUNCATED);
        if (!start.equals(path) && paths.contains(start)) {
          leaves.remove(path);
        } else if (length < path.size() - 1) {
          start.set(length, "false");
          leaves.remove(start);
        }
      }
    }
    return leaves;
  }

  private static <T> Set<T> union(Set<T> one, Set<T> other) {
    Set<T> both = new HashSet<>(one);
    both.addAll(other);
    return both;
  }
}
