package io.streamsbeam.context.bundle.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MirroredJobTest {
  private static final Instant NOW = Instant.ofEpochMilli(5);

  private static JobStatus status(JobState state) {
    JobFailure failure =
        state == JobState.FAILED ? new JobFailure("Parse", "boom", "at a\nat b", null) : null;
    return new JobStatus("1", "j", "LOCAL", state, NOW, state.isTerminal() ? NOW : null, failure);
  }

  private static List<StreamsMetric> encode(JobMetric metric) {
    return MirroredJob.encode(status(JobState.RUNNING), new JobMetrics(List.of(metric)));
  }

  @Test
  void aFailingElementDoesNotReachStreamsMetrics() {
    JobFailure failure = new JobFailure("Parse", "boom\nElement: alice\nWindow: global", "", null);
    JobStatus failed = new JobStatus("1", "j", "LOCAL", JobState.FAILED, NOW, NOW, failure);

    assertThat(MirroredJob.encode(failed, JobMetrics.NONE).toString())
        .contains("boom")
        .doesNotContain("alice");
  }

  @ParameterizedTest
  @EnumSource
  void everyStateSurvives(JobState state) {
    JobStatus status = status(state);

    MirroredJob mirror = new MirroredJob(MirroredJob.encode(status, JobMetrics.NONE));

    assertThat(mirror.state()).isEqualTo(state);
    assertThat(mirror.ended().orElse(null)).isEqualTo(status.ended());
    assertThat(mirror.failure().orElse(null)).isEqualTo(status.failure());
  }

  @Test
  void aDistributionIsFourMetricsAndAppearsOnlyWhole() {
    List<StreamsMetric> encoded =
        encode(new JobMetric("A/B", "ns", "d", new MetricValue.Distribution(2, 9, 4, 5), null));

    assertThat(encoded.subList(0, 4))
        .extracting(metric -> metric.name() + "=" + metric.value())
        .containsExactly(
            "ns::d::count@A/B=2", "ns::d::sum@A/B=9", "ns::d::min@A/B=4", "ns::d::max@A/B=5");
    assertThat(new MirroredJob(encoded.subList(0, 3)).metrics(NOW).metrics()).isEmpty();
  }

  @Test
  void anyNameSurvivesAlthoughStreamsTrimsNames() {
    Random random = new Random(5);
    List<MetricValue> values =
        List.of(
            new MetricValue.Counter(-3),
            new MetricValue.Gauge(Long.MAX_VALUE, NOW.toEpochMilli()),
            new MetricValue.Distribution(2, 9, 4, 5));
    for (int i = 0; i < 2_000; i++) {
      JobMetric metric =
          new JobMetric(name(random), name(random), name(random), values.get(i % 3), null);

      List<StreamsMetric> trimmed =
          encode(metric).stream()
              .map(m -> new StreamsMetric(m.name().trim(), m.counter(), m.value(), ""))
              .toList();

      assertThat(new MirroredJob(trimmed).metrics(NOW).metrics()).containsExactly(metric);
    }
  }

  private static String name(Random random) {
    List<String> pieces = List.of(":", "::count", "@", "%", "%41", "+", " ", "\n", "é", "a", "/");
    return random
        .ints(random.nextInt(5), 0, pieces.size())
        .mapToObj(pieces::get)
        .collect(Collectors.joining());
  }
}
