package io.streamsbeam.instance.internal.service;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.instance.internal.console.Console;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.http.MultipartForm;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Backend;
import io.streamsbeam.instance.internal.jobs.Build;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.instance.internal.jobs.Uploads.Scratch;
import io.streamsbeam.instance.internal.streams.JobResource;
import io.streamsbeam.instance.internal.streams.StreamsPaths;
import java.io.IOException;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;

/** Version 2, whose credentials are an API key and one URL. */
public final class ServiceApiV2 {
  static final String ROOT = "/v2/streaming_analytics/" + StreamsPaths.INSTANCE_ID;
  private static final String JOBS = ROOT + "/jobs";
  private static final String BUILDS = ROOT + "/builds";

  private final Backend backend;
  private final ServiceReplies replies;

  public ServiceApiV2(Backend backend) {
    this.backend = backend;
    this.replies = new ServiceReplies(backend);
  }

  public void register(Routes routes) {
    routes.get(ROOT, this::status);
    routes.patch(ROOT, this::changeState);
    routes.get(JOBS, e -> e.json(Map.of("resources", backend.jobs().describe(j -> json(j, e)))));
    routes.post(JOBS, e -> created(e, json(replies.submitBundle(e), e)));
    routes.get(JOBS + "/{job}", e -> e.json(json(backend.jobs().find(e.variable("job")), e)));
    routes.delete(JOBS + "/{job}", this::cancel);
    routes.post(BUILDS, this::build);
    routes.get(
        BUILDS + "/{build}", e -> e.json(json(backend.builds().find(e.variable("build")), e)));
    routes.get(
        BUILDS + "/{build}/artifact",
        e -> e.file("application/octet-stream", backend.builds().artifact(e.variable("build"))));
    routes.post(BUILDS + "/{build}/artifact/jobs", this::submitArtifact);
  }

  private void status(ServerExchange exchange) throws IOException {
    exchange.json(
        replies
            .status()
            .and("id", StreamsPaths.INSTANCE_ID)
            .and("self", exchange.link(ROOT))
            .and("jobs", exchange.link(JOBS))
            .and("streams_self", exchange.link(StreamsPaths.INSTANCE))
            .and("streams_console", exchange.link(Console.HOME))
            .json());
  }

  private void changeState(ServerExchange exchange) throws IOException {
    String state = UserJson.text(exchange.body().json(), "state", "The request");
    boolean stop = "STOPPED".equalsIgnoreCase(state);
    if (!stop && !"STARTED".equalsIgnoreCase(state)) {
      throw Refusal.badRequest("state must be STARTED or STOPPED.");
    }
    backend.submitter().setStopped(stop);
    status(exchange);
  }

  private void cancel(ServerExchange exchange) throws IOException {
    Job job = backend.jobs().find(exchange.variable("job"));
    backend.jobs().cancel(job);
    exchange.json(json(job, exchange));
  }

  private void build(ServerExchange exchange) throws IOException {
    try (MultipartForm form = backend.uploads().receiveForm(exchange);
        Scratch archive = backend.uploads().scratch()) {
      form.save("archive_file", archive.path());
      String name = UserJson.text(form.json("build_options"), "buildName", "build_options");
      Build build = backend.builds().run(backend.builds().create(name), archive.path());
      created(exchange, json(build, exchange));
    }
  }

  private void submitArtifact(ServerExchange exchange) throws IOException {
    try (MultipartForm form = backend.uploads().receiveForm(exchange)) {
      Job job =
          replies.submitArtifact(exchange, exchange.variable("build"), form.json("job_options"));
      created(exchange, json(job, exchange));
    }
  }

  private static void created(ServerExchange exchange, JsonObject json) throws IOException {
    exchange.status(HttpStatus.CREATED_201).json(json);
  }

  private static JsonObject json(Job job, ServerExchange exchange) {
    return new JobResource(job, exchange)
        .summary()
        .and("self", exchange.link(JOBS + "/" + job.id()))
        .and("streams_self", exchange.link(StreamsPaths.job(job.id())))
        .json();
  }

  private static JsonObject json(Build build, ServerExchange exchange) {
    String artifact = exchange.link(BUILDS + "/" + build.id() + "/artifact");
    return ServiceReplies.build(
        build, Fields.of("download", artifact).and("submit_job", artifact + "/jobs"));
  }
}
