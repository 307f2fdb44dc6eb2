package io.streamsbeam.sdk.internal.swift;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.net.URLEncoder;
import org.apache.beam.sdk.io.fs.ResolveOptions;
import org.apache.beam.sdk.io.fs.ResolveOptions.StandardResolveOptions;
import org.apache.beam.sdk.io.fs.ResourceId;
import org.jspecify.annotations.Nullable;

/**
 * {@code swift://container/name}. It is not a URI: nothing in it is escaped.
 *
 * @param name an object's; for a logical directory, empty or ending in a slash
 */
record SwiftResourceId(String container, String name) implements ResourceId {
  static final String SCHEME = "swift";
  private static final String PREFIX = SCHEME + "://";

  /** Swift's default limit on a name is 1,024 bytes; a glob may be longer. */
  private static final int MAX_LENGTH = 8192;

  static SwiftResourceId parse(String spec) {
    int slash = spec.indexOf('/', PREFIX.length());
    int end = slash < 0 ? spec.length() : slash;
    if (!spec.regionMatches(true, 0, PREFIX, 0, PREFIX.length()) || end == PREFIX.length()) {
      throw StreamsException.input(
          UserText.quote(spec) + " names no container. Write swift://container/object.");
    }
    if (spec.length() > MAX_LENGTH
        || spec.indexOf('\0') >= 0
        || !UTF_8.newEncoder().canEncode(spec)) {
      throw StreamsException.input(
          "%s is no name for Swift: it has NUL, a broken character or over %d characters."
              .formatted(UserText.quote(spec), MAX_LENGTH));
    }
    return new SwiftResourceId(
        spec.substring(PREFIX.length(), end), slash < 0 ? "" : spec.substring(slash + 1));
  }

  /** The path below the account's URL. */
  String urlPath() {
    return "/" + escape(container) + (name.isEmpty() ? "" : "/" + escape(name));
  }

  /** For a path or a query. Dots too, or a proxy would resolve "..". */
  static String escape(String text) {
    return URLEncoder.encode(text, UTF_8)
        .replace("+", "%20")
        .replace("%2F", "/")
        .replace(".", "%2E");
  }

  SwiftResourceId root() {
    return new SwiftResourceId(container, "");
  }

  @Override
  public SwiftResourceId resolve(String other, ResolveOptions options) {
    if (!isDirectory()) {
      throw new IllegalStateException(this + " is not a directory");
    }
    if (!options.equals(StandardResolveOptions.RESOLVE_DIRECTORY)) {
      if (other.endsWith("/")) {
        throw new IllegalArgumentException("The name of a file cannot end in a slash: " + other);
      }
      return new SwiftResourceId(container, name + other);
    }
    return switch (other) {
      case "", ".", "./" -> this;
      case "..", "../" -> new SwiftResourceId(container, name.substring(0, lastLevelStart()));
      default -> new SwiftResourceId(container, name + other + (other.endsWith("/") ? "" : "/"));
    };
  }

  private int lastLevelStart() {
    return name.lastIndexOf('/', name.length() - 2) + 1;
  }

  @Override
  public SwiftResourceId getCurrentDirectory() {
    return new SwiftResourceId(container, name.substring(0, name.lastIndexOf('/') + 1));
  }

  @Override
  public String getScheme() {
    return SCHEME;
  }

  @Override
  public @Nullable String getFilename() {
    return name.isEmpty()
        ? null
        : name.substring(lastLevelStart(), name.length() - (isDirectory() ? 1 : 0));
  }

  @Override
  public boolean isDirectory() {
    return name.isEmpty() || name.endsWith("/");
  }

  @Override
  public String toString() {
    return PREFIX + container + "/" + name;
  }
}
