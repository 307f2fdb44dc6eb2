package io.streamsbeam.translator.internal;

import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.MetricValue;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** One metric. Its attempted value's members stand beside its name, within easy reach of jq. */
final class MetricJson {
  private MetricJson() {}

  static JsonObject toJson(JobMetric metric) {
    JsonObject json = new JsonObject();
    json.addProperty("step", metric.step());
    json.addProperty("namespace", metric.namespace());
    json.addProperty("name", metric.name());
    addValue(metric.attempted(), json);
    MetricValue committed = metric.committed();
    json.add(
        "committed", committed == null ? JsonNull.INSTANCE : addValue(committed, new JsonObject()));
    return json;
  }

  /** Empty for a kind that a later release has added. */
  static Optional<JobMetric> metric(JsonElement element) {
    JsonObject json = element.getAsJsonObject();
    return value(json)
        .map(
            attempted ->
                new JobMetric(
                    Members.text(json, "step"),
                    Members.text(json, "namespace"),
                    Members.text(json, "name"),
                    attempted,
                    Members.optional(json, "committed")
                        .flatMap(committed -> value(committed.getAsJsonObject()))
                        .orElse(null)));
  }

  private static JsonObject addValue(MetricValue value, JsonObject json) {
    if (value instanceof MetricValue.Counter counter) {
      json.addProperty("kind", "counter");
      json.addProperty("value", counter.value());
    } else if (value instanceof MetricValue.Gauge gauge) {
      json.addProperty("kind", "gauge");
      json.addProperty("value", gauge.value());
      json.addProperty("timestampMillis", gauge.timestampMillis());
    } else if (value instanceof MetricValue.Distribution values) {
      json.addProperty("kind", "distribution");
      json.addProperty("count", values.count());
      json.addProperty("sum", values.sum());
      boolean empty = values.count() == 0;
      json.addProperty("min", empty ? null : values.min());
      json.addProperty("max", empty ? null : values.max());
      json.addProperty("mean", empty ? null : (double) values.sum() / values.count());
    } else if (value instanceof MetricValue.StringSet set) {
      json.addProperty("kind", "stringSet");
      json.add("values", Members.array(new TreeSet<>(set.values())));
    } else if (value instanceof MetricValue.BoundedTrie trie) {
      json.addProperty("kind", "boundedTrie");
      json.add("paths", Members.array(trie.paths(), Members::array));
    } else if (value instanceof MetricValue.Histogram histogram) {
      json.addProperty("kind", "histogram");
      json.add("bounds", Members.array(histogram.bounds(), MetricJson::bound));
      json.add("counts", Members.array(histogram.counts(), JsonPrimitive::new));
      json.addProperty("below", histogram.below());
      json.addProperty("above", histogram.above());
    }
    return json;
  }

  /** JSON has no number for infinity. */
  private static JsonElement bound(double bound) {
    return Double.isFinite(bound)
        ? new JsonPrimitive(bound)
        : new JsonPrimitive(Double.toString(bound));
  }

  private static Optional<MetricValue> value(JsonObject json) {
    return Optional.ofNullable(
        switch (Members.text(json, "kind")) {
          case "counter" -> new MetricValue.Counter(Members.number(json, "value"));
          case "gauge" ->
              new MetricValue.Gauge(
                  Members.number(json, "value"), Members.number(json, "timestampMillis"));
          case "distribution" ->
              new MetricValue.Distribution(
                  Members.number(json, "count"),
                  Members.number(json, "sum"),
                  Members.optional(json, "min").map(JsonElement::getAsLong).orElse(Long.MAX_VALUE),
                  Members.optional(json, "max").map(JsonElement::getAsLong).orElse(Long.MIN_VALUE));
          case "stringSet" ->
              new MetricValue.StringSet(
                  Set.copyOf(Members.texts(Members.required(json, "values"))));
          case "boundedTrie" ->
              new MetricValue.BoundedTrie(
                  Set.copyOf(Members.list(Members.required(json, "paths"), Members::texts)));
          case "histogram" ->
              new MetricValue.Histogram(
                  Members.list(Members.required(json, "bounds"), JsonElement::getAsDouble),
                  Members.list(Members.required(json, "counts"), JsonElement::getAsLong),
                  Members.number(json, "below"),
                  Members.number(json, "above"));
          default -> null;
        });
  }
}
