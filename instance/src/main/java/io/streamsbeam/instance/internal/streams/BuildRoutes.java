package io.streamsbeam.instance.internal.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Backend;
import io.streamsbeam.instance.internal.jobs.Build;
import io.streamsbeam.instance.internal.jobs.Builds;
import io.streamsbeam.instance.internal.jobs.Uploads;
import io.streamsbeam.instance.internal.jobs.Uploads.Scratch;
import java.io.IOException;
import java.util.List;
import org.eclipse.jetty.http.HttpStatus;

/** The build API of Streams 5. A build is done as soon as it has its archive. */
final class BuildRoutes {
  static final String BUILDS = "/streams/v1/builds";
  private static final String OLDER_BUILDS = StreamsPaths.ROOT + "/builds";
  private static final String BUILD = BUILDS + "/{build}";

  private final Builds builds;
  private final Uploads uploads;

  BuildRoutes(Backend backend) {
    this.builds = backend.builds();
    this.uploads = backend.uploads();
  }

  void register(Routes routes) {
    routes.post(BUILDS, this::create);
    routes.post(OLDER_BUILDS, this::create);
    routes.get(BUILD, e -> e.json(json(build(e), e)));
    routes.put(BUILD, this::upload);
    routes.delete(BUILD, this::delete);
    routes.post(BUILD + "/actions", this::act);
    routes.get(BUILD + "/logmessages", this::messages);
    routes.get(BUILD + "/artifacts", this::artifacts);
    routes.get(
        BUILD + "/artifacts/0/applicationbundle",
        e -> e.file("application/x-jar", builds.artifact(e.variable("build"))));
  }

  private Build build(ServerExchange exchange) throws IOException {
    return builds.find(exchange.variable("build"));
  }

  private void create(ServerExchange exchange) throws IOException {
    Build build = builds.create(UserJson.text(exchange.body().json(), "name", "The request"));
    exchange.status(HttpStatus.CREATED_201).json(json(build, exchange));
  }

  private void upload(ServerExchange exchange) throws IOException {
    Build build = build(exchange);
    try (Scratch archive = uploads.scratch()) {
      uploads.receive(exchange, archive);
      exchange.json(json(builds.run(build, archive.path()), exchange));
    }
  }

  private void act(ServerExchange exchange) throws IOException {
    if (!"submit".equals(UserJson.text(exchange.body().json(), "type", "The request"))) {
      throw Refusal.badRequest("The one action of a build is {\"type\":\"submit\"}.");
    }
    Build build = build(exchange);
    if (build.awaitsArchive()) {
      throw new Refusal(HttpStatus.CONFLICT_409, "The build has no archive yet. PUT one first.");
    }
    exchange.json(json(build, exchange));
  }

  private void delete(ServerExchange exchange) throws IOException {
    builds.delete(exchange.variable("build"));
    exchange.status(HttpStatus.NO_CONTENT_204);
  }

  private void messages(ServerExchange exchange) throws IOException {
    String text = String.join("\n", build(exchange).messages());
    exchange.bytes("text/plain;charset=utf-8", text.getBytes(UTF_8));
  }

  private void artifacts(ServerExchange exchange) throws IOException {
    Build build = build(exchange);
    JsonObject artifact =
        Fields.of("id", "0")
            .and("name", Build.ARTIFACT_NAME)
            .and("applicationBundle", self(build, exchange) + "/artifacts/0/applicationbundle")
            .json();
    Listing.send(exchange, "artifacts", build.bundleId() == null ? List.of() : List.of(artifact));
  }

  private static String self(Build build, ServerExchange exchange) {
    return exchange.link(BUILDS + "/" + build.id());
  }

  private static JsonObject json(Build build, ServerExchange exchange) {
    String self = self(build, exchange);
    return Fields.of("id", build.id())
        .and("name", build.name())
        .and("type", "application")
        .and("status", build.status())
        .and("self", self)
        .and("build", self)
        .and("artifacts", self + "/artifacts")
        .and("logMessages", self + "/logmessages")
        .json();
  }
}
