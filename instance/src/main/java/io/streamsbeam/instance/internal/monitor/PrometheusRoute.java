package io.streamsbeam.instance.internal.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.instance.internal.jobs.Jobs;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.PrometheusText;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;

/** The metrics of the jobs on this machine, for Prometheus to scrape. */
public final class PrometheusRoute {
  public static final String PATH = "/metrics";

  /** Long enough for a scrape to see a job's final values. Later, its series would only pile up. */
  private static final Duration KEPT_AFTER_END = Duration.ofMinutes(5);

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
    Map<JobStatus, JobMetrics> recent = new LinkedHashMap<>();
    jobs.describe(job -> reading(job, oldest)).forEach(recent::putAll);
    exchange.stream(
        PrometheusText.CONTENT_TYPE,
        out -> {
          Writer text = new OutputStreamWriter(out, UTF_8);
          PrometheusText.write(recent, text);
          text.flush();
        });
  }

  private static Map<JobStatus, JobMetrics> reading(Job job, Instant oldest) {
    JobStatus status = job.status();
    Instant ended = status.ended();
    return ended == null || ended.isAfter(oldest)
        ? Map.of(status, job.folder().metrics())
        : Map.of();
  }
}
