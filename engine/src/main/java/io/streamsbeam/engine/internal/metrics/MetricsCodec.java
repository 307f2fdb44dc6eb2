package io.streamsbeam.engine.internal.metrics;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.engine.internal.StepMetric;
import io.streamsbeam.engine.internal.StepMetric.Buckets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.beam.model.pipeline.v1.MetricsApi;
import org.apache.beam.runners.core.metrics.BoundedTrieData;
import org.apache.beam.runners.core.metrics.DistributionData;
import org.apache.beam.runners.core.metrics.GaugeData;
import org.apache.beam.runners.core.metrics.StringSetData;
import org.joda.time.Instant;

/**
 * Metrics in a checkpoint, as JSON. No bundle is open then, so one value is both attempted and
 * committed.
 */
public final class MetricsCodec {
  private static final Gson GSON = new GsonBuilder().serializeSpecialFloatingPointValues().create();

  /** Beam's default for the paths in a trie. */
  private static final int TRIE_BOUND = 100;

  private MetricsCodec() {}

  public static String write(List<StepMetric> metrics) {
    return GSON.toJson(Map.of("metrics", metrics.stream().map(MetricsCodec::members).toList()));
  }

  public static List<StepMetric> read(String text) {
    return Members.list(
        JsonParser.parseString(text).getAsJsonObject().get("metrics"),
        element -> {
          JsonObject json = element.getAsJsonObject();
          Object value = value(json);
          return new StepMetric(
              Members.text(json, "step"),
              Members.text(json, "namespace"),
              Members.text(json, "name"),
              value,
              value);
        });
  }

  private static Map<String, Object> members(StepMetric metric) {
    Map<String, Object> members = new HashMap<>(members(metric.attempted()));
    members.putAll(
        Map.of("step", metric.step(), "namespace", metric.namespace(), "name", metric.name()));
    return members;
  }

  private static Map<String, Object> members(Object value) {
    if (value instanceof GaugeData gauge) {
      return Map.of(
          "kind",
          "gauge",
          "value",
          gauge.value(),
          "timestampMillis",
          gauge.timestamp().getMillis());
    } else if (value instanceof DistributionData all) {
      return Map.of(
          "kind",
          "distribution",
          "count",
          all.count(),
          "sum",
          all.sum(),
          "min",
          all.min(),
          "max",
          all.max());
    } else if (value instanceof StringSetData strings) {
      return Map.of("kind", "stringSet", "values", List.copyOf(strings.stringSet()));
    } else if (value instanceof BoundedTrieData trie) {
      return Map.of("kind", "boundedTrie", "paths", List.copyOf(trie.extractResult().getResult()));
    } else if (value instanceof Buckets all) {
      return Map.of(
          "kind",
          "histogram",
          "bounds",
          all.bounds(),
          "counts",
          all.counts(),
          "below",
          all.below(),
          "above",
          all.above());
    }
    return Map.of("kind", "counter", "value", value);
  }

  private static Object value(JsonObject json) {
    return switch (Members.text(json, "kind")) {
      case "gauge" ->
          GaugeData.create(
              Members.number(json, "value"),
              Instant.ofEpochMilli(Members.number(json, "timestampMillis")));
      case "distribution" ->
          Members.number(json, "count") == 0
              ? DistributionData.EMPTY
              : DistributionData.create(
                  Members.number(json, "sum"),
                  Members.number(json, "count"),
                  Members.number(json, "min"),
                  Members.number(json, "max"));
      case "stringSet" -> StringSetData.create(Set.copyOf(Members.texts(json.get("values"))));
      case "boundedTrie" -> trie(Members.list(json.get("paths"), Members::texts));
      case "histogram" -> GSON.fromJson(json, Buckets.class);
      default -> Members.number(json, "value");
    };
  }

  private static BoundedTrieData trie(List<List<String>> paths) {
    return paths.isEmpty()
        ? new BoundedTrieData()
        : BoundedTrieData.fromProto(
            MetricsApi.BoundedTrie.newBuilder()
                .setBound(TRIE_BOUND)
                .setRoot(node(paths, 0))
                .build());
  }

  /** The last segment of a path tells whether it was cut short. */
  private static MetricsApi.BoundedTrieNode node(List<List<String>> paths, int depth) {
    MetricsApi.BoundedTrieNode.Builder node = MetricsApi.BoundedTrieNode.newBuilder();
    if (paths.get(0).size() == depth + 1) {
      return node.setTruncated(Boolean.parseBoolean(paths.get(0).get(depth))).build();
    }
    paths.stream()
        .collect(Collectors.groupingBy(path -> path.get(depth)))
        .forEach((segment, below) -> node.putChildren(segment, node(below, depth + 1)));
    return node.build();
  }
}
