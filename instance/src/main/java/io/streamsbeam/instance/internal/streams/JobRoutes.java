package io.streamsbeam.instance.internal.streams;

import static io.streamsbeam.instance.internal.streams.StreamsPaths.JOB;
import static io.streamsbeam.instance.internal.streams.StreamsPaths.JOBS;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.FolderZip;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Backend;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.instance.internal.jobs.Uploads;
import io.streamsbeam.translator.internal.JobJson;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.eclipse.jetty.http.HttpStatus;

/** Lists, submits and stops jobs, and gives their logs. */
final class JobRoutes {
  private static final String WHAT = "The request";

  private final Backend backend;

  JobRoutes(Backend backend) {
    this.backend = backend;
  }

  void register(Routes routes) {
    routes.get(JOBS, this::list);
    routes.post(JOBS, this::submit);
    routes.get(JOB, e -> e.json(resource(e).json()));
    routes.delete(JOB, this::cancel);
    routes.get(JOB + "/pes", e -> Listing.send(e, "pes", List.of(resource(e).processingElement())));
    routes.get(JOB + "/pes/0", e -> e.json(resource(e).processingElement()));
    routes.get(JOB + "/applicationlogtrace", e -> backend.logs().sendArchive(job(e), e));
    routes.get(
        JOB + "/streamsbeam/metrics", e -> e.json(JobJson.toJson(job(e).folder().metrics())));
    routes.get(
        JOB + "/streamsbeam/log",
        e -> backend.logs().sendFrom(e.queryNumber("position", 0), job(e), e));
    routes.post(JOB + "/streamsbeam/drain", this::drain);
    routes.post(JOB + "/streamsbeam/stop", this::stop);
    routes.post(JOB + "/streamsbeam/savepoint", this::savepoint);
    routes.post(JOB + "/streamsbeam/resume", this::resume);
    routes.get(JOB + "/streamsbeam/health", e -> e.json(job(e).folder().health()));
    routes.post(JOB + "/streamsbeam/sample", this::sample);
    routes.post(JOB + "/streamsbeam/flamegraph", this::flameGraph);
  }

  private Job job(ServerExchange exchange) {
    return backend.jobs().find(exchange.variable("job"));
  }

  private JobResource resource(ServerExchange exchange) {
    return new JobResource(job(exchange), exchange);
  }

  private void list(ServerExchange exchange) throws IOException {
    Listing.send(
        exchange, "jobs", backend.jobs().describe(job -> new JobResource(job, exchange).json()));
  }

  private void submit(ServerExchange exchange) throws IOException {
    JsonObject request = exchange.body().json();
    if (Boolean.parseBoolean(UserJson.text(request, "preview", WHAT))) {
      throw Refusal.badRequest("This instance has no preview. Use streams-beam graph.");
    }
    String bundleId = Objects.requireNonNullElse(UserJson.text(request, "application", WHAT), "");
    Path bundle =
        backend
            .uploads()
            .bundle(bundleId)
            .orElseThrow(
                () ->
                    Refusal.badRequest(
                        "application is %s, which is no bundleId of this instance. Upload the bundle first."
                            .formatted(UserText.quote(bundleId))));
    JsonObject overlay = UserJson.object(request, "jobConfigurationOverlay", WHAT);
    Job job = backend.submitter().submit(exchange, bundle, overlay);
    exchange.setHeader("Location", exchange.link(StreamsPaths.job(job.id())));
    exchange.status(HttpStatus.CREATED_201).json(new JobResource(job, exchange).json());
  }

  private void cancel(ServerExchange exchange) {
    backend.jobs().cancel(job(exchange));
    exchange.status(HttpStatus.NO_CONTENT_204);
  }

  private void drain(ServerExchange exchange) {
    backend.jobs().drain(job(exchange));
    exchange.status(HttpStatus.ACCEPTED_202);
  }

  private void stop(ServerExchange exchange) {
    backend.jobs().stop(job(exchange));
    exchange.status(HttpStatus.ACCEPTED_202);
  }

  private void savepoint(ServerExchange exchange) throws IOException {
    try (Uploads.Scratch folder = backend.uploads().scratch()) {
      job(exchange).folder().savepoint(UserPaths.text(folder.path().toAbsolutePath()));
      exchange.stream("application/zip", out -> FolderZip.write(folder.path(), out));
    }
  }

  private void sample(ServerExchange exchange) throws IOException {
    int count = (int) Math.min(exchange.queryNumber("count", 5), Integer.MAX_VALUE);
    exchange.json(
        job(exchange).folder().sample(exchange.requiredQuery("step"), count, look(exchange)));
  }

  private void flameGraph(ServerExchange exchange) throws IOException {
    exchange.bytes(
        "text/html;charset=utf-8",
        job(exchange).folder().flameGraph(look(exchange)).getBytes(UTF_8));
  }

  private static Duration look(ServerExchange exchange) {
    return Duration.ofMillis(exchange.queryNumber("millis", 10_000));
  }

  private void resume(ServerExchange exchange) throws IOException {
    JsonObject sent = UserJson.object(exchange.body().json(), "options", WHAT);
    Map<String, String> options = new HashMap<>();
    sent.keySet()
        .forEach(
            name ->
                options.put(name, Objects.requireNonNullElse(UserJson.text(sent, name, WHAT), "")));
    backend.submitter().resume(job(exchange), options);
    exchange.json(resource(exchange).json());
  }
}
