package io.streamsbeam.instance.internal.streams;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Version;
import io.streamsbeam.instance.internal.auth.ApiLogin;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Backend;
import io.streamsbeam.instance.internal.jobs.Uploads.Scratch;
import java.io.IOException;
import java.time.Instant;
import java.util.List;

/** The API's root and its one instance. */
public final class StreamsApi {
  /** The version of what we add to IBM's protocols. Clients refuse a higher one. */
  private static final int PROTOCOL = 1;

  private static final String SAVEPOINTS = StreamsPaths.INSTANCE + "/streamsbeam/savepoints";

  private final Backend backend;
  private final Instant started;

  public StreamsApi(Backend backend, Instant started) {
    this.backend = backend;
    this.started = started;
  }

  /** The value of the field {@code streamsBeam}, by which our client knows this server. */
  public static JsonObject marker() {
    return Fields.of("protocol", PROTOCOL).and("version", Version.current()).json();
  }

  public void register(Routes routes) {
    routes.get(StreamsPaths.ROOT + "/resources", StreamsApi::resources);
    routes.get(StreamsPaths.INSTANCES, e -> Listing.send(e, "instances", List.of(instance(e))));
    routes.get(StreamsPaths.INSTANCE, e -> e.json(instance(e)));
    routes.post(StreamsPaths.INSTANCE + "/applicationbundles", this::upload);
    routes.post(SAVEPOINTS, this::uploadSavepoint);
    new JobRoutes(backend).register(routes);
    new OperatorRoutes(backend.jobs()).register(routes);
    new BuildRoutes(backend).register(routes);
  }

  private static void resources(ServerExchange exchange) throws IOException {
    Listing.send(
        exchange,
        "resources",
        List.of(
            resource("instances", exchange.link(StreamsPaths.INSTANCES)),
            resource("accessTokens", exchange.link(ApiLogin.ACCESS_TOKENS_PATH)),
            resource("builds", exchange.link(BuildRoutes.BUILDS))));
  }

  private static JsonObject resource(String name, String link) {
    return Fields.of("name", name).and("resource", link).json();
  }

  /** It has no {@code domain}: with one, IBM's client would call streamtool. */
  private JsonObject instance(ServerExchange exchange) {
    JsonObject extension = marker();
    extension.addProperty("savepoints", exchange.link(SAVEPOINTS));
    return Fields.of("id", StreamsPaths.INSTANCE_ID)
        .and("resourceType", "instance")
        .and("self", exchange.link(StreamsPaths.INSTANCE))
        .and("jobs", exchange.link(StreamsPaths.JOBS))
        .and("status", backend.submitter().isStopped() ? "stopped" : "running")
        .and("health", "healthy")
        .and("startTime", started.toEpochMilli())
        .and("streamsBeam", extension)
        .json();
  }

  private void upload(ServerExchange exchange) throws IOException {
    try (Scratch file = backend.uploads().scratch()) {
      backend.uploads().receive(exchange, file);
      exchange.json(Fields.of("bundleId", backend.uploads().keepBundle(file)).json());
    }
  }

  private void uploadSavepoint(ServerExchange exchange) throws IOException {
    try (Scratch file = backend.uploads().scratch()) {
      backend.uploads().receive(exchange, file);
      exchange.json(Fields.of("savepointId", backend.uploads().keepSavepoint(file)).json());
    }
  }
}
