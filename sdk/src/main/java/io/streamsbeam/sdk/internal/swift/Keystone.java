package io.streamsbeam.sdk.internal.swift;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.Login;
import io.streamsbeam.http.internal.OpenResponse;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Logs in to Keystone v3 with a password, and keeps the token fresh. */
final class Keystone implements Login {
  static final String NEEDS_ROLE = "The user needs a role in the project that allows this.";

  /** A token, and the URL of the account that it opens. */
  private record Session(String token, URI accountUrl, Instant renewAt) {
    @Override
    public String toString() {
      return accountUrl.toString();
    }
  }

  private final SwiftSettings settings;
  private final SwiftTransport transport;

  private @Nullable Session session;

  Keystone(SwiftSettings settings, SwiftTransport transport) {
    this.settings = settings;
    this.transport = transport;
  }

  URI accountUrl() {
    return session().accountUrl();
  }

  @Override
  public Optional<String> header() {
    return Optional.of(session().token());
  }

  @Override
  public String headerName() {
    return "X-Auth-Token";
  }

  @Override
  public String advice() {
    return NEEDS_ROLE;
  }

  /** Threads that saw the same token refused cause one new login between them. */
  @Override
  public synchronized boolean forget(String token, int status) {
    if (status == 401 && session != null && session.token().equals(token)) {
      session = null;
    }
    return status == 401;
  }

  private synchronized Session session() {
    if (session == null || transport.timing().now().isAfter(session.renewAt())) {
      Call login =
          Call.of("POST", settings.tokensUrl().toString())
              .withBody(Body.json(credentials().toString()))
              .accepting(401)
              .accepting(404);
      try {
        session = transport.send(login, Login.none(""), SwiftHttp.wary(this::read));
      } catch (StreamsException e) {
        // Wrapped, so that nobody takes its outcome for that of the call that needed a token.
        throw StreamsException.service("Cannot log in. " + e.getMessage(), e);
      }
    }
    return session;
  }

  private JsonObject credentials() {
    JsonObject user = new JsonObject();
    user.addProperty("id", settings.userId());
    user.addProperty("password", settings.password());
    JsonArray methods = new JsonArray();
    methods.add("password");
    JsonObject identity = wrap("password", wrap("user", user));
    identity.add("methods", methods);
    JsonObject project = new JsonObject();
    project.addProperty("id", settings.projectId());
    JsonObject auth = wrap("identity", identity);
    auth.add("scope", wrap("project", project));
    return wrap("auth", auth);
  }

  private static JsonObject wrap(String key, JsonElement value) {
    JsonObject object = new JsonObject();
    object.add(key, value);
    return object;
  }

  private Session read(OpenResponse reply) throws IOException {
    if (reply.status() >= 400) {
      // Some versions answer 404 for an unknown user, as any server does for a wrong path.
      throw StreamsException.service(
          "Keystone at %s refused the credentials of %s (HTTP %d). Check --swiftUserId,"
                  .formatted(settings.tokensUrl(), settings, reply.status())
              + " --swiftPassword and --swiftProjectId"
              + (reply.status() == 404 ? ", and --swiftAuthUrl." : "."));
    }
    JsonObject token = reply.json().getAsJsonObject().getAsJsonObject("token");
    // By its lifetime, because Keystone's clock need not agree with ours.
    Duration lifetime =
        Duration.between(
            Instant.parse(token.get("issued_at").getAsString()),
            Instant.parse(token.get("expires_at").getAsString()));
    URI given = settings.objectStoreUrl();
    return new Session(
        reply.requireHeader("X-Subject-Token"),
        given == null ? endpoint(token) : given,
        transport.timing().now().plus(lifetime.multipliedBy(4).dividedBy(5)));
  }

  private URI endpoint(JsonObject token) {
    Map<String, String> byRegion = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (JsonElement entry :
        token.has("catalog") ? token.getAsJsonArray("catalog") : new JsonArray()) {
      JsonObject service = entry.getAsJsonObject();
      if (text(service, "type").equals("object-store")) {
        for (JsonElement element : service.getAsJsonArray("endpoints")) {
          JsonObject endpoint = element.getAsJsonObject();
          if (text(endpoint, "interface").equals("public")) {
            String region = text(endpoint, endpoint.has("region_id") ? "region_id" : "region");
            byRegion.putIfAbsent(region, text(endpoint, "url"));
          }
        }
      }
    }
    if (byRegion.isEmpty()) {
      throw StreamsException.service(
          "Keystone's catalog has no public object store for %s. Name one with --swiftObjectStoreUrl."
              .formatted(settings));
    }
    String region = settings.region();
    if (region == null && byRegion.size() == 1) {
      region = byRegion.keySet().iterator().next();
    }
    String url = region == null ? null : byRegion.get(region);
    if (url == null) {
      throw StreamsException.service(
          "%s. Set --swiftRegion (or OS_REGION_NAME) to one of: %s."
              .formatted(
                  region == null
                      ? "Swift runs in several regions"
                      : "Swift has no region " + UserText.quote(region),
                  String.join(", ", byRegion.keySet())));
    }
    return SwiftSettings.url(url, "The endpoint in Keystone's catalog");
  }

  private static String text(JsonObject object, String key) {
    JsonElement value = object.get(key);
    return value == null || value.isJsonNull() ? "" : value.getAsString();
  }
}
