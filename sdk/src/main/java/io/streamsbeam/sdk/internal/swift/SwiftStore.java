package io.streamsbeam.sdk.internal.swift;

import io.streamsbeam.http.internal.Timing;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Whole objects, whether they are stored in one piece or in segments. */
final class SwiftStore {
  /** Beam makes new file systems whenever options are set; connections and tokens outlast them. */
  private static final Map<SwiftSettings, SwiftStore> SHARED = new ConcurrentHashMap<>();

  private final SwiftAccount account;
  private final Upload.Limits limits;

  SwiftStore(SwiftHttp http, Upload.Limits limits) {
    this.account = new SwiftAccount(http);
    this.limits = limits;
  }

  static SwiftStore shared(SwiftSettings settings) {
    return SHARED.computeIfAbsent(
        settings, s -> new SwiftStore(new SwiftHttp(s, Timing.SYSTEM), Upload.Limits.DEFAULT));
  }

  SwiftAccount account() {
    return account;
  }

  SeekableByteChannel open(SwiftResourceId id) throws IOException {
    return new ObjectReader(account.http(), require(id));
  }

  WritableByteChannel create(SwiftResourceId id, String contentType) throws IOException {
    account.requireContainer(asObject(id));
    return new ObjectWriter(new Upload(account, id, contentType, limits), limits.segmentBytes());
  }

  void copy(SwiftResourceId source, SwiftResourceId target) throws IOException {
    copy(require(source), asObject(target));
  }

  /** The target gets segments of its own, so that deleting one of the two cannot harm the other. */
  private void copy(StoredObject source, SwiftResourceId target) throws IOException {
    if (source.id().equals(target)) {
      return;
    }
    Upload upload = new Upload(account, target, source.contentType(), limits);
    Upload.Content whole = put -> put.header("X-Copy-From", source.id().urlPath());
    if (source.size() <= limits.segmentBytes()) {
      upload.storeWhole(whole);
      return;
    }
    for (long start = 0; start < source.size(); start += limits.segmentBytes()) {
      long size = Math.min(limits.segmentBytes(), source.size() - start);
      String range = "bytes=" + start + "-" + (start + size - 1);
      upload.addSegment(put -> whole.fill(put).header("Range", range), size);
    }
    upload.storeManifest();
  }

  void rename(SwiftResourceId source, SwiftResourceId target) throws IOException {
    StoredObject object = require(source);
    if (!source.equals(target)) {
      copy(object, asObject(target));
      delete(source);
    }
  }

  /** A logical directory lasts as long as its objects: only its marker, if any, is deleted. */
  void delete(SwiftResourceId id) throws IOException {
    StoredObject object = id.name().isEmpty() ? null : account.findItself(id).orElse(null);
    if (object != null) {
      Segments segments = Segments.freedWith(account, object);
      account.remove(id);
      segments.discard();
    }
  }

  private StoredObject require(SwiftResourceId id) throws IOException {
    return account
        .find(asObject(id))
        .orElseThrow(() -> new FileNotFoundException("There is no object " + id));
  }

  private static SwiftResourceId asObject(SwiftResourceId id) throws IOException {
    if (id.isDirectory()) {
      throw new IOException(id + " is a logical directory. Name an object in it.");
    }
    return id;
  }
}
