package io.streamsbeam.instance.internal.service;

import com.google.gson.JsonObject;
import io.streamsbeam.instance.internal.console.Console;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.http.MultipartForm;
import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Backend;
import io.streamsbeam.instance.internal.jobs.Build;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.instance.internal.jobs.Uploads.Scratch;
import io.streamsbeam.instance.internal.streams.JobResource;
import io.streamsbeam.instance.internal.streams.StreamsPaths;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Version 1, whose credentials are a user, a password and a path for each call. */
public final class ServiceApiV1 {
  static final String STATUS = "/v1/status";
  static final String START = "/v1/start";
  static final String STOP = "/v1/stop";
  static final String RESOURCES = "/v1/resources";
  static final String JOBS = "/v1/jobs";
  private static final String BUILDS = "/v1/builds";

  private final Backend backend;
  private final ServiceReplies replies;

  public ServiceApiV1(Backend backend) {
    this.backend = backend;
    this.replies = new ServiceReplies(backend);
  }

  public void register(Routes routes) {
    routes.get(STATUS, e -> e.json(replies.status().json()));
    routes.put(START, e -> changeState(e, false));
    routes.put(STOP, e -> changeState(e, true));
    routes.get(RESOURCES, ServiceApiV1::resources);
    routes.get(JOBS, e -> e.json(Map.of("jobs", backend.jobs().describe(job -> json(job, e)))));
    routes.post(JOBS, e -> e.json(json(replies.submitBundle(e), e)));
    routes.delete(JOBS, this::cancel);
    routes.post(BUILDS, this::build);
    routes.get(BUILDS, this::poll);
    routes.put(BUILDS, this::submitArtifact);
  }

  private void changeState(ServerExchange exchange, boolean stop) throws IOException {
    exchange.body().json();
    backend.submitter().setStopped(stop);
    exchange.json(replies.status().json());
  }

  private static void resources(ServerExchange exchange) throws IOException {
    exchange.json(
        Fields.of("streams_rest_url", exchange.link(StreamsPaths.ROOT))
            .and("streams_console_url", exchange.link(Console.HOME))
            .json());
  }

  private void cancel(ServerExchange exchange) throws IOException {
    Job job = backend.jobs().find(exchange.requiredQuery("job_id"));
    backend.jobs().cancel(job);
    exchange.json(json(job, exchange));
  }

  private void build(ServerExchange exchange) throws IOException {
    try (MultipartForm form = backend.uploads().receiveForm(exchange);
        Scratch archive = backend.uploads().scratch()) {
      form.saveOnlyPart(archive.path());
      Build build = backend.builds().create(exchange.query("build_name"));
      exchange.json(Map.of("build", json(backend.builds().run(build, archive.path()))));
    }
  }

  private void poll(ServerExchange exchange) throws IOException {
    Build build = backend.builds().find(exchange.requiredQuery("build_id"));
    exchange.json(Map.of("builds", List.of(json(build))));
  }

  private void submitArtifact(ServerExchange exchange) throws IOException {
    String buildId = exchange.requiredQuery("artifact_id");
    exchange.json(
        json(replies.submitArtifact(exchange, buildId, exchange.body().json()), exchange));
  }

  private static JsonObject json(Job job, ServerExchange exchange) {
    return new JobResource(job, exchange).summary().and("jobId", job.id()).json();
  }

  private static JsonObject json(Build build) {
    return ServiceReplies.build(build, Fields.of("type", "application"));
  }
}
