package io.streamsbeam.engine.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.engine.internal.StepMetric;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.beam.runners.core.metrics.BoundedTrieData;
import org.apache.beam.runners.core.metrics.DistributionData;
import org.apache.beam.runners.core.metrics.GaugeData;
import org.apache.beam.runners.core.metrics.StringSetData;
import org.joda.time.Instant;
import org.junit.jupiter.api.Test;

class MetricsCodecTest {
  @Test
  void everyKindComesBackAsItWas() {
    BoundedTrieData trie = new BoundedTrieData();
    IntStream.range(0, 150).forEach(n -> trie.add(List.of("bucket" + n % 2, "file" + n)));
    List<StepMetric> metrics =
        Stream.of(
                7L,
                GaugeData.create(3, Instant.ofEpochMilli(5)),
                DistributionData.create(9, 2, 4, 5),
                DistributionData.EMPTY,
                StringSetData.create(Set.of("a", "b")),
                trie,
                new BoundedTrieData(),
                new StepMetric.Buckets(
                    List.of(0.0, 1.5, Double.POSITIVE_INFINITY), List.of(2L, 3L), 1, 0))
            .map(value -> new StepMetric("Step", "space", "name", value, value))
            .toList();

    assertThat(
            MetricsCodec.read(MetricsCodec.write(metrics)).stream()
                .map(MetricsCodecTest::comparable))
        .containsExactlyElementsOf(metrics.stream().map(MetricsCodecTest::comparable).toList());
  }

  private static Object comparable(StepMetric metric) {
    return metric.attempted() instanceof BoundedTrieData trie ? trie.extractResult() : metric;
  }
}
