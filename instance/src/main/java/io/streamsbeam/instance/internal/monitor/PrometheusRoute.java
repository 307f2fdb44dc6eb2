package io.streamsbeam.instance.internal.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.instance.internal.jobs.Jobs;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.JobHealth;
import io.streamsbeam.translator.internal.PrometheusText;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The metrics of the jobs on this machine, for Prometheus to scrape. */
public final class PrometheusRoute {
  public static final String PATH = "/metrics";

  /** Long enough for a scrape to see a job's final values. Later, its series would only pile up. */
  private static final Duration KEPT_AFTER_END = Duration.ofMinutes(5);

  private record Reading(JobStatus status, JobMetrics metrics, JobHealth health) {}

  private final Jobs jobs;
  private final Clock clock;

  public PrometheusRoute(Jobs jobs, Clock clock) {
    this.jobs = jobs;
    this.clock = clock;
  }

  public void register(Routes routes) {
    routes.get(PATH, this::scrape);
  }

  private void scrape(ServerExchange exchange) throws IOException {
    Instant oldest = clock.instant().minus(KEPT_AFTER_END);
    Map<JobStatus, JobMetrics> metrics = new LinkedHashMap<>();
    Map<JobStatus, JobHealth> health = new LinkedHashMap<>();
    for (Optional<Reading> recent : jobs.describe(job -> reading(job, oldest))) {
      recent.ifPresent(
          reading -> {
            metrics.put(reading.status(), reading.metrics());
            health.put(reading.status(), reading.health());
          });
    }
    exchange.stream(
        PrometheusText.CONTENT_TYPE,
        out -> {
          Writer text = new OutputStreamWriter(out, UTF_8);
          PrometheusText.write(metrics, health, text);
          text.flush();
        });
  }

  private static Optional<Reading> reading(Job job, Instant oldest) {
    JobStatus status = job.status();
    Instant ended = status.ended();
    return ended == null || ended.isAfter(oldest)
        ? Optional.of(new Reading(status, job.folder().metrics(), job.folder().health()))
        : Optional.empty();
  }
}
