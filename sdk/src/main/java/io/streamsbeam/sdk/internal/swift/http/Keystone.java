package io.streamsbeam.sdk.internal.swift.http;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserText;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Logs in to Keystone v3 with a password, and keeps the token fresh. */
final class Keystone {
  /** A token, and the URL of the account that it opens. */
  record Session(String token, URI accountUrl, Instant renewAt) {
    @Override
    public String toString() {
      return accountUrl.toString();
    }
  }

  private final SwiftSettings settings;
  private final Transport transport;
  private final Clock clock;
  private @Nullable Session session;

  Keystone(SwiftSettings settings, Transport transport, Clock clock) {
    this.settings = settings;
    this.transport = transport;
    this.clock = clock;
  }

  synchronized Session session() throws IOException {
    if (session == null || clock.instant().isAfter(session.renewAt())) {
      Call login =
          new Call("POST", "", "Keystone at " + settings.tokensUrl())
              .withHeader("Content-Type", "application/json")
              .withBody(credentials())
              .accepting(401)
              .accepting(404);
      session = transport.send(settings.tokensUrl(), login, Transport.whole(login, this::read));
    }
    return session;
  }

  /** Threads that saw the same token refused cause one new login between them. */
  synchronized void discard(Session refused) {
    if (refused.equals(session)) {
      session = null;
    }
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

  private Session read(Reply reply) throws IOException {
    if (reply.status() >= 400) {
      // Some versions answer 404 for an unknown user, as any server does for a wrong path.
      throw new RefusedException(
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
        clock.instant().plus(lifetime.multipliedBy(4).dividedBy(5)));
  }

  private URI endpoint(JsonObject token) throws RefusedException {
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
      throw new RefusedException(
          "Keystone's catalog has no public object store for %s. Name one with --swiftObjectStoreUrl."
              .formatted(settings));
    }
    String region = settings.region();
    if (region == null && byRegion.size() == 1) {
      region = byRegion.keySet().iterator().next();
    }
    String url = region == null ? null : byRegion.get(region);
    if (url == null) {
      throw new RefusedException(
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
