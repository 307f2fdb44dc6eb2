package io.streamsbeam.context.local.internal.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.streamsbeam.plan.internal.StepVitals;
import io.streamsbeam.plan.internal.Vitals;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import io.streamsbeam.translator.internal.HealthFigure;
import io.streamsbeam.translator.internal.JobHealth;
import io.streamsbeam.translator.internal.MetricText;
import io.streamsbeam.translator.internal.PrometheusText;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.management.MBeanServer;
import javax.management.MBeanServerFactory;
import javax.management.ObjectName;
import org.apache.beam.sdk.util.HistogramData;
import org.junit.jupiter.api.Test;

class MonitorsTest {
  private static final String STEP = "Read \"a\\b\",c=*\n/é";
  private static final JobMetrics METRICS =
      new JobMetrics(
          List.of(
              metric("app", "bad.total", new MetricValue.Counter(-3)),
              metric("app", "bad.total", new MetricValue.Gauge(8, 0)),
              metric("app", "level", new MetricValue.Gauge(7, 0)),
              metric("app", "sizes", new MetricValue.Distribution(3, 10, 1, 6)),
              metric("app", "none", new MetricValue.Distribution(0, 0, Long.MAX_VALUE, 0)),
              metric("app", "files", new MetricValue.StringSet(Set.of("b", "a"))),
              metric("app", "tree", new MetricValue.BoundedTrie(Set.of(List.of("a", "true")))),
              metric(
                  "app", "spread", new MetricValue.Histogram(List.of(0.0, 5.0), List.of(2L), 1, 4)),
              metric(
                  JobMetrics.SYSTEM_NAMESPACE, JobMetrics.PROCESSED, new MetricValue.Counter(12)),
              metric(
                  JobMetrics.SYSTEM_NAMESPACE,
                  JobMetrics.OUTPUT_WATERMARK,
                  new MetricValue.Gauge(1500, 0))));

  private static final JobHealth HEALTH =
      new JobHealth(
          2,
          false,
          new JobHealth.LastFailure(1, 1000, STEP, "Element: alice", ""),
          new Vitals(
              9000,
              8000,
              List.of(
                  new StepVitals(
                      STEP,
                      1500,
                      250,
                      1,
                      1,
                      0.5,
                      3,
                      4,
                      0,
                      true,
                      40L,
                      4000L,
                      10,
                      20,
                      new StepVitals.HotKey("alice", 0.4))),
              STEP,
              List.of(new Vitals.Stuck(STEP, 0, 61_000, "")),
              new Vitals.Watermark(6500L, 2500L, STEP),
              new Vitals.LastCheckpoint(8000, 15, 1234, 7),
              100,
              200,
              0));

  @Test
  void prometheusGetsEveryFigureOfTheHealthButNoKeyOrElement() throws IOException {
    String text = prometheus();

    assertThat(HealthFigure.values())
        .allSatisfy(
            figure ->
                assertThat(text).contains("\nstreams_beam_" + figure.text() + "{job_id=\"7\""));
    assertThat(text)
        .contains("streams_beam_checkpoint_duration_seconds{job_id=\"7\",job_name=\"a\"} 0.015\n")
        .containsPattern("streams_beam_waiting_seconds_total\\{.*} 0.250\n")
        .doesNotContain("alice");
  }

  @Test
  void eachStepIsAnMBeanUntilTheJobEnds() throws Exception {
    MBeanServer server = MBeanServerFactory.newMBeanServer();
    ObjectName name =
        new ObjectName(
            "io.streamsbeam:type=Step,job=7,jobName=\"a:b\",step=" + ObjectName.quote(STEP));
    try (JobBeans beans = new JobBeans(server, "7", "a:b")) {
      beans.update(
          new JobMetrics(List.of(metric("app", "level", new MetricValue.Gauge(1, 0)))), null);
      beans.update(METRICS, HEALTH);

      ObjectName job = new ObjectName("io.streamsbeam:type=Job,job=7,jobName=\"a:b\"");
      assertThat(server.getAttribute(job, "watermark_behind_seconds")).isEqualTo(2.5);
      assertThat(server.getAttribute(job, "job_attempt")).isEqualTo(2L);
      assertThat(server.getAttribute(name, "stuck_seconds")).isEqualTo(61.0);
      assertThat(server.getAttribute(name, "backlog_elements")).isEqualTo(40L);

      assertThat(server.getAttribute(name, "app::level")).isEqualTo(7L);
      assertThat(server.getAttribute(name, "app::sizes::max")).isEqualTo(6L);
      assertThat(server.getAttribute(name, "app::files")).isEqualTo("{a, b}");
      assertThat(server.getAttribute(name, "nTuplesProcessed")).isEqualTo(12L);
      assertThat(server.getMBeanInfo(name).getAttributes())
          .anyMatch(attribute -> attribute.getName().equals("app::sizes::count"));
    }
    assertThat(server.queryNames(new ObjectName("io.streamsbeam:*"), null)).isEmpty();
  }

  @Test
  void prometheusGetsUsersNamesAsEscapedLabels() throws IOException {
    String step = "job_id=\"7\",job_name=\"a\",step=\"Read \\\"a\\\\b\\\",c=*\\n/é\"";
    String app = step + ",metric_namespace=\"app\",name=";

    assertThat(prometheus().lines())
        .contains(
            "streams_beam_job_state{job_id=\"7\",job_name=\"a\",state=\"RUNNING\"} 1",
            "streams_beam_tuples_processed_total{" + step + "} 12",
            "streams_beam_output_watermark_seconds{" + step + "} 1.500",
            "streams_beam_metric_value{" + app + "\"bad.total\",kind=\"counter\"} -3",
            "streams_beam_distribution_sum{" + app + "\"sizes\"} 10",
            "streams_beam_observations_bucket{" + app + "\"spread\",le=\"5.0\"} 3",
            "streams_beam_observations_bucket{" + app + "\"spread\",le=\"+Inf\"} 7");
  }

  @Test
  void theHistogramsHelpSaysThatBeamCountsABoundInTheNextBucket() throws IOException {
    HistogramData beams = HistogramData.linear(0, 5, 2);
    beams.record(5);

    assertThat(List.of(beams.getCount(0), beams.getCount(1))).containsExactly(0L, 1L);
    assertThat(prometheus())
        .containsPattern("# HELP streams_beam_observations .*leaves out values equal to its le");
  }

  @Test
  void promtoolAcceptsEveryKindOfMetric() throws Exception {
    boolean installed =
        new ProcessBuilder("sh", "-c", "command -v promtool").start().waitFor() == 0;
    assumeTrue(installed || "true".equals(System.getenv("CI")), "promtool is not installed");
    Process promtool =
        new ProcessBuilder("promtool", "check", "metrics").redirectErrorStream(true).start();
    try (OutputStream in = promtool.getOutputStream()) {
      in.write(prometheus().getBytes(UTF_8));
    }

    assertThat(new String(promtool.getInputStream().readAllBytes(), UTF_8)).isBlank();
    assertThat(promtool.waitFor()).isZero();
  }

  @Test
  void aDistributionReadsAsCountSumMinMaxAndMean() {
    assertThat(MetricText.of(new MetricValue.Distribution(3, 10, 1, 6)))
        .isEqualTo("count=3 sum=10 min=1 max=6 mean=3.333");
  }

  private static String prometheus() throws IOException {
    StringBuilder text = new StringBuilder();
    PrometheusText.write(
        Map.of(job("7"), METRICS, job("8"), METRICS),
        Map.of(job("7"), HEALTH, job("8"), HEALTH),
        text);
    return text.toString();
  }

  private static JobStatus job(String id) {
    return new JobStatus(id, "a", "LOCAL", JobState.RUNNING, Instant.EPOCH, null, null);
  }

  private static JobMetric metric(String namespace, String name, MetricValue value) {
    return new JobMetric(STEP, namespace, name, value, null);
  }
}
