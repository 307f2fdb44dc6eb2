package io.streamsbeam.translator.internal;

import static java.util.stream.Collectors.joining;

import io.streamsbeam.translator.context.MetricValue;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.StringJoiner;

/** A metric's value for people to read. Numbers are plain in every locale, so that grep works. */
public final class MetricText {
  private MetricText() {}

  public static String of(MetricValue value) {
    if (value instanceof MetricValue.Counter counter) {
      return Long.toString(counter.value());
    } else if (value instanceof MetricValue.Gauge gauge) {
      return Long.toString(gauge.value());
    } else if (value instanceof MetricValue.Distribution distribution) {
      return distribution(distribution);
    } else if (value instanceof MetricValue.StringSet set) {
      return set.values().stream().sorted().collect(joining(", ", "{", "}"));
    } else if (value instanceof MetricValue.BoundedTrie trie) {
      return trie.paths().stream().map(MetricText::path).sorted().collect(joining(", ", "{", "}"));
    }
    return histogram((MetricValue.Histogram) value);
  }

  private static String distribution(MetricValue.Distribution values) {
    if (values.count() == 0) {
      return "count=0";
    }
    BigDecimal mean =
        BigDecimal.valueOf(values.sum())
            .divide(BigDecimal.valueOf(values.count()), 3, RoundingMode.HALF_UP);
    return "count=%s sum=%s min=%s max=%s mean=%s"
        .formatted(values.count(), values.sum(), values.min(), values.max(), plain(mean));
  }

  private static String path(List<String> segments) {
    int last = segments.size() - 1;
    return last < 0
        ? ""
        : String.join("/", segments.subList(0, last))
            + (segments.get(last).equals("true") ? "/..." : "");
  }

  private static String histogram(MetricValue.Histogram histogram) {
    StringJoiner text = new StringJoiner(" ").add("below=" + histogram.below());
    List<Double> bounds = histogram.bounds();
    for (int i = 0; i < histogram.counts().size(); i++) {
      long count = histogram.counts().get(i);
      if (count != 0) {
        text.add("[" + bounds.get(i) + "," + bounds.get(i + 1) + ")=" + count);
      }
    }
    return text.add("above=" + histogram.above()).toString();
  }

  private static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }
}
