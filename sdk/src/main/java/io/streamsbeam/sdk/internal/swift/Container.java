package io.streamsbeam.sdk.internal.swift;

import io.streamsbeam.http.internal.OpenResponse;
import org.jspecify.annotations.Nullable;

/**
 * What Swift says of a container.
 *
 * @param storagePolicy null on a server that has no policies
 * @param keepsVersions whether an object that is replaced or deleted may live on as a version
 */
record Container(@Nullable String storagePolicy, boolean keepsVersions) {
  static final String POLICY_HEADER = "X-Storage-Policy";

  static Container describedBy(OpenResponse reply) {
    return new Container(
        reply.header(POLICY_HEADER),
        Boolean.parseBoolean(reply.header("X-Versions-Enabled"))
            || reply.header("X-Versions-Location") != null
            || reply.header("X-History-Location") != null);
  }
}
