package io.streamsbeam.sdk.internal.swift;

import static io.streamsbeam.sdk.internal.swift.SwiftResourceId.escape;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.temporal.ChronoUnit.SECONDS;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.OpenResponse;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The requests of Swift's API that concern one container or one stored object. */
final class SwiftAccount {
  /** Swift's default limit on the bytes of a name. */
  private static final int LONGEST_NAME = 1024;

  interface Visitor {
    void visit(StoredObject object) throws IOException;
  }

  private final SwiftHttp http;

  SwiftAccount(SwiftHttp http) {
    this.http = http;
  }

  SwiftHttp http() {
    return http;
  }

  static Call call(String method, SwiftResourceId id, String query) {
    return Call.of(method, id.urlPath() + query);
  }

  /** Without the quotes that it has for large objects. */
  static String etag(OpenResponse reply) {
    return Objects.toString(reply.header("ETag"), "").replace("\"", "");
  }

  boolean hasContainer(SwiftResourceId id) throws IOException {
    return findContainer(id).isPresent();
  }

  Optional<Container> findContainer(SwiftResourceId id) throws IOException {
    return http.send(
        call("HEAD", id.root(), "").accepting(404),
        reply ->
            reply.status() == 404 ? Optional.empty() : Optional.of(Container.describedBy(reply)));
  }

  /** Without a storage policy, it gets the server's default. */
  void createContainer(SwiftResourceId id, @Nullable String policy) throws IOException {
    Call put = call("PUT", id.root(), "");
    http.send(
        policy == null ? put : put.header(Container.POLICY_HEADER, policy), OpenResponse::status);
  }

  /** Not a FileNotFoundException: Beam passes over those, and a glob would just match nothing. */
  Container requireContainer(SwiftResourceId id) throws IOException {
    Optional<Container> container = findContainer(id);
    if (container.isEmpty()) {
      throw new RefusedException(
          "The container %s does not exist in Swift. Check its name, or create it with 'swift post'."
              .formatted(UserText.quote(id.container())));
    }
    return container.get();
  }

  /** What a read gets, so through links. Empty if the container exists and the object does not. */
  Optional<StoredObject> find(SwiftResourceId id) throws IOException {
    return head(id, "");
  }

  /** As {@link #find}, but what a PUT or DELETE acts on: a link, and not the object behind it. */
  Optional<StoredObject> findItself(SwiftResourceId id) throws IOException {
    return head(id, "?symlink=get");
  }

  private Optional<StoredObject> head(SwiftResourceId id, String query) throws IOException {
    Call head = call("HEAD", id, query).accepting(404);
    // A long glob is no name, and Swift may say so.
    Call lenient = id.name().getBytes(UTF_8).length > LONGEST_NAME ? head.accepting(400) : head;
    Optional<StoredObject> found =
        http.send(
            lenient,
            reply -> reply.status() >= 400 ? Optional.empty() : Optional.of(described(id, reply)));
    if (found.isEmpty()) {
      requireContainer(id);
    }
    return found;
  }

  private static StoredObject described(SwiftResourceId id, OpenResponse reply) {
    return new StoredObject(
        id,
        Long.parseLong(reply.requireHeader("Content-Length")),
        DateTimeFormatter.RFC_1123_DATE_TIME.parse(
            reply.requireHeader("Last-Modified"), Instant::from),
        Objects.toString(reply.header("Content-Type"), ""),
        etag(reply),
        Boolean.parseBoolean(reply.header("X-Static-Large-Object")),
        reply.header("X-Object-Manifest"));
  }

  /** Visits the objects whose names start with the prefix's, in order. */
  void list(SwiftResourceId prefix, Visitor visitor) throws IOException {
    // Servers cut pages at a size of their choice, so only an empty page marks the end.
    String marker = "";
    while (true) {
      String query = "?format=json&prefix=" + escape(prefix.name()) + "&marker=" + escape(marker);
      List<StoredObject> page =
          http.send(call("GET", prefix.root(), query), reply -> page(prefix.container(), reply));
      if (page.isEmpty()) {
        return;
      }
      String last = page.get(page.size() - 1).id().name();
      if (last.equals(marker)) {
        throw new IOException("Swift repeats a page of the listing of " + prefix.root());
      }
      for (StoredObject object : page) {
        visitor.visit(object);
      }
      marker = last;
    }
  }

  private static List<StoredObject> page(String container, OpenResponse reply) throws IOException {
    List<StoredObject> objects = new ArrayList<>();
    for (JsonElement element :
        reply.status() == 204 ? new JsonArray() : reply.json().getAsJsonArray()) {
      JsonObject entry = element.getAsJsonObject();
      Instant modified =
          LocalDateTime.from(
                  DateTimeFormatter.ISO_DATE_TIME.parse(entry.get("last_modified").getAsString()))
              .toInstant(ZoneOffset.UTC);
      objects.add(
          new StoredObject(
              new SwiftResourceId(container, entry.get("name").getAsString()),
              entry.get("bytes").getAsLong(),
              modified.plusNanos(999_999_999).truncatedTo(SECONDS), // Last-Modified rounds up.
              entry.has("content_type") ? entry.get("content_type").getAsString() : "",
              entry.get("hash").getAsString(),
              false,
              null));
    }
    return objects;
  }

  /** Deletes this object alone, not its segments. One that is gone already counts as deleted. */
  void remove(SwiftResourceId id) throws IOException {
    http.send(call("DELETE", id, "").accepting(404), OpenResponse::status);
  }
}
