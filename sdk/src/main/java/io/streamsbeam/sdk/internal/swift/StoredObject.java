package io.streamsbeam.sdk.internal.swift;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What Swift says of an object.
 *
 * @param isStaticManifest whether it is a static large object; a listing does not tell
 * @param dynamicManifest for a dynamic large object, the escaped "container/prefix" of its segments
 */
record StoredObject(
    SwiftResourceId id,
    long size,
    Instant modified,
    String contentType,
    String etag,
    boolean isStaticManifest,
    @Nullable String dynamicManifest) {

  boolean isManifest() {
    return isStaticManifest || dynamicManifest != null;
  }

  /** Dashboards and the swift command store empty objects to stand for directories. */
  boolean isDirectoryMarker() {
    return id.isDirectory() || (size == 0 && contentType.startsWith("application/directory"));
  }
}
