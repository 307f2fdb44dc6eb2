package io.streamsbeam.sdk.internal.swift;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.http.internal.OpenResponse;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The segments that belong to one object: those in {@code <container>_segments}, where we and the
 * swift command put them. A manifest that someone made over ordinary objects does not own those,
 * and a link owns nothing of the object behind it.
 */
final class Segments {
  private static final Logger LOG = LoggerFactory.getLogger(Segments.class);

  private final SwiftAccount account;
  private final SwiftResourceId owner;
  private final Set<SwiftResourceId> segments = new LinkedHashSet<>();

  Segments(SwiftAccount account, SwiftResourceId owner) {
    this.account = account;
    this.owner = owner;
  }

  /**
   * Those that nothing needs once the object is deleted or replaced.
   *
   * @param object as {@link SwiftAccount#findItself} gives it
   */
  static Segments freedWith(SwiftAccount account, StoredObject object) throws IOException {
    Segments found = new Segments(account, object.id());
    if (!object.isManifest() || account.requireContainer(object.id()).keepsVersions()) {
      return found;
    }
    String dynamicManifest = object.dynamicManifest();
    if (object.isStaticManifest()) {
      found.addListedIn(object.id());
    } else if (dynamicManifest != null) {
      SwiftResourceId prefix = at(URLDecoder.decode(dynamicManifest.replace("+", "%2B"), UTF_8));
      if (found.owns(prefix) && !prefix.name().isEmpty() && account.hasContainer(prefix)) {
        account.list(prefix, segment -> found.add(segment.id()));
      }
    }
    return found;
  }

  private static SwiftResourceId at(String path) {
    return SwiftResourceId.parse("swift://" + path.replaceFirst("^/", ""));
  }

  String container() {
    return owner.container() + "_segments";
  }

  /** Creates their container if need be, with the storage policy of the owner's. */
  void prepareContainer() throws IOException {
    SwiftResourceId root = new SwiftResourceId(container(), "");
    String policy = account.requireContainer(owner).storagePolicy();
    Container existing = account.findContainer(root).orElse(null);
    if (existing == null) {
      account.createContainer(root, policy);
    } else if (!Objects.equals(existing.storagePolicy(), policy)) {
      LOG.warn(
          "The segments of {} get the storage policy {} and not {}, because {} has it",
          owner,
          existing.storagePolicy(),
          policy,
          container());
    }
  }

  private boolean owns(SwiftResourceId segment) {
    return segment.container().equals(container());
  }

  void add(SwiftResourceId segment) {
    segments.add(segment);
  }

  private void addListedIn(SwiftResourceId manifest) throws IOException {
    JsonElement entries =
        account
            .http()
            .send(
                SwiftAccount.call("GET", manifest, "?multipart-manifest=get"), OpenResponse::json);
    for (JsonElement element : entries.getAsJsonArray()) {
      JsonObject entry = element.getAsJsonObject();
      if (entry.has("name")) { // Otherwise the entry holds its data itself.
        SwiftResourceId segment = at(entry.get("name").getAsString());
        if (owns(segment)
            && segments.add(segment)
            && entry.has("sub_slo")
            && account.findItself(segment).filter(StoredObject::isStaticManifest).isPresent()) {
          addListedIn(segment);
        }
      }
    }
  }

  /** Deletes them. By now nothing refers to them, so a failure only costs space. */
  void discard() {
    try {
      for (SwiftResourceId segment : segments) {
        account.remove(segment);
      }
    } catch (IOException e) {
      LOG.warn("Unused segments of {} stay in {}: {}", owner, container(), e.getMessage());
    }
    segments.clear();
  }
}
