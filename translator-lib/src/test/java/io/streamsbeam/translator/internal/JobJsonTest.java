package io.streamsbeam.translator.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import com.google.gson.Strictness;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class JobJsonTest {
  private static final Gson STRICT = new GsonBuilder().setStrictness(Strictness.STRICT).create();

  @Test
  void aStatusReadsBackAsItWasWritten() {
    Instant time = Instant.parse("2026-01-02T03:04:05.678Z");
    JobFailure failure = new JobFailure("Parse/Lines", "boom \"é\"", "trace\n\tat here", null);
    for (JobStatus status :
        List.of(
            new JobStatus("7", "a", "LOCAL", JobState.RUNNING, time, null, null),
            new JobStatus("7", "a", "LOCAL", JobState.FAILED, time, time, failure))) {
      assertThat(JobJson.status(reparsed(JobJson.toJson(status)))).isEqualTo(status);
    }
  }

  @Test
  void everyKindOfMetricReadsBackAsItWasWritten() {
    JobMetrics metrics =
        new JobMetrics(
            Stream.<MetricValue>of(
                    new MetricValue.Counter(Long.MAX_VALUE),
                    new MetricValue.Gauge(-3, 1000),
                    new MetricValue.Distribution(2, 5, 1, 4),
                    new MetricValue.Distribution(0, 0, Long.MAX_VALUE, Long.MIN_VALUE),
                    new MetricValue.StringSet(Set.of("b", "a")),
                    new MetricValue.BoundedTrie(Set.of(List.of("a", "b", "false"))),
                    new MetricValue.Histogram(
                        List.of(0.0, 1.5, Double.POSITIVE_INFINITY), List.of(1L, 2L), 3, 0))
                .flatMap(
                    value ->
                        Stream.of(
                            new JobMetric("step", "ns", "name", value, value),
                            new JobMetric("step", "ns", "name", value, null)))
                .toList());

    assertThat(JobJson.metrics(reparsed(JobJson.toJson(metrics)))).isEqualTo(metrics);
  }

  @Test
  void aKindFromALaterReleaseIsLeftOut() {
    String json =
        """
        {"metrics": [
          {"step": "s", "namespace": "n", "name": "new", "kind": "sketch"},
          {"step": "s", "namespace": "n", "name": "old", "kind": "counter", "value": 4}]}
        """;

    assertThat(JobJson.metrics(JsonParser.parseString(json)).metrics())
        .containsExactly(new JobMetric("s", "n", "old", new MetricValue.Counter(4), null));
  }

  private static JsonElement reparsed(JsonElement json) {
    return STRICT.fromJson(json.toString(), JsonElement.class);
  }
}
