package io.streamsbeam.sdk.internal.swift;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.OpenResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * One new object, stored whole or as a static large object. It appears with the last request, all
 * at once. If a step fails, the segments so far are deleted.
 */
final class Upload {
  /**
   * @param manifestEntries a longer list of segments is split into manifests of manifests
   */
  record Limits(long segmentBytes, int manifestEntries) {
    /** 1,000 is Swift's default for max_manifest_segments. */
    static final Limits DEFAULT = new Limits(64 << 20, 1000);
  }

  /** Gives a PUT its body, or the object to copy. */
  interface Content {
    Call fill(Call put) throws IOException;
  }

  private record Entry(SwiftResourceId id, String etag, long size) {}

  private final SwiftAccount account;
  private final SwiftResourceId target;
  private final String contentType;
  private final Limits limits;
  private final Segments segments;
  private final String folder = UUID.randomUUID() + "/";
  private final List<Entry> entries = new ArrayList<>();
  private int stored;

  Upload(SwiftAccount account, SwiftResourceId target, String contentType, Limits limits) {
    this.account = account;
    this.target = target;
    this.contentType = contentType;
    this.limits = limits;
    this.segments = new Segments(account, target);
  }

  boolean hasSegments() {
    return !entries.isEmpty();
  }

  void storeWhole(Content content) throws IOException {
    Segments replaced = segmentsOfTarget();
    putTarget(content, "");
    replaced.discard();
  }

  void addSegment(Content content, long size) throws IOException {
    try {
      if (entries.isEmpty()) {
        segments.prepareContainer();
      }
      entries.add(putSegment(content, "", size));
    } catch (IOException | RuntimeException e) {
      abandon();
      throw e;
    }
  }

  void storeManifest() throws IOException {
    List<Entry> top = entries;
    Segments replaced;
    try {
      while (top.size() > limits.manifestEntries()) {
        top = groupIntoManifests(top);
      }
      replaced = segmentsOfTarget();
    } catch (IOException | RuntimeException e) {
      abandon();
      throw e;
    }
    try {
      putTarget(manifestOf(top), "?multipart-manifest=put");
    } catch (RefusedException e) {
      // After any other failure the manifest may have been stored, and then needs its segments.
      abandon();
      throw e;
    }
    replaced.discard();
  }

  /** Cleans up also when the job is being cancelled. */
  void abandon() {
    boolean interrupted = Thread.interrupted();
    segments.discard();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private List<Entry> groupIntoManifests(List<Entry> level) throws IOException {
    List<Entry> manifests = new ArrayList<>();
    for (int start = 0; start < level.size(); start += limits.manifestEntries()) {
      List<Entry> group =
          level.subList(start, Math.min(level.size(), start + limits.manifestEntries()));
      long size = group.stream().mapToLong(Entry::size).sum();
      manifests.add(putSegment(manifestOf(group), "?multipart-manifest=put", size));
    }
    return manifests;
  }

  private static Content manifestOf(List<Entry> entries) {
    JsonArray manifest = new JsonArray();
    for (Entry entry : entries) {
      JsonObject json = new JsonObject();
      json.addProperty("path", "/" + entry.id().container() + "/" + entry.id().name());
      json.addProperty("etag", entry.etag());
      json.addProperty("size_bytes", entry.size());
      manifest.add(json);
    }
    // With no type of its own: Swift gives the object that of the request.
    byte[] bytes = manifest.toString().getBytes(UTF_8);
    return put -> put.withBody(Body.written(bytes.length, out -> out.write(bytes)));
  }

  private Entry putSegment(Content content, String query, long size) throws IOException {
    SwiftResourceId id = new SwiftResourceId(segments.container(), folder + stored++);
    segments.add(id);
    Call put = content.fill(SwiftAccount.call("PUT", id, query));
    return new Entry(id, account.http().send(put, SwiftAccount::etag), size);
  }

  private void putTarget(Content content, String query) throws IOException {
    Call put = content.fill(SwiftAccount.call("PUT", target, query));
    account.http().send(put.header("Content-Type", contentType), OpenResponse::status);
  }

  private Segments segmentsOfTarget() throws IOException {
    Optional<StoredObject> old = account.findItself(target);
    return old.isPresent() ? Segments.freedWith(account, old.get()) : new Segments(account, target);
  }

  @Override
  public String toString() {
    return target.toString();
  }
}
