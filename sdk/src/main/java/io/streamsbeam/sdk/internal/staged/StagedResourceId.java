package io.streamsbeam.sdk.internal.staged;

import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.beam.sdk.io.fs.ResolveOptions;
import org.apache.beam.sdk.io.fs.ResolveOptions.StandardResolveOptions;
import org.apache.beam.sdk.io.fs.ResourceId;
import org.jspecify.annotations.Nullable;

/**
 * {@code streams://path}. It is not a URI: nothing in it is escaped.
 *
 * @param path a staged file's destination, or a folder above some; empty for the root
 */
public record StagedResourceId(String path, boolean isDirectory) implements ResourceId {
  static final String SCHEME = "streams";

  static StagedResourceId parse(String spec, boolean isDirectory) {
    String path = normalize(spec.substring(spec.indexOf(':') + 1));
    return new StagedResourceId(path, isDirectory || path.isEmpty());
  }

  /** Without empty names and dots. Two dots remain only where they lead above the root. */
  public static String normalize(String path) {
    Deque<String> names = new ArrayDeque<>();
    for (String name : path.split("/", -1)) {
      if (name.equals("..") && !names.isEmpty() && !names.getLast().equals("..")) {
        names.removeLast();
      } else if (!name.isEmpty() && !name.equals(".")) {
        names.add(name);
      }
    }
    return String.join("/", names);
  }

  @Override
  public StagedResourceId resolve(String other, ResolveOptions options) {
    if (!isDirectory) {
      throw new IllegalStateException(this + " is not a directory");
    }
    boolean directory = options.equals(StandardResolveOptions.RESOLVE_DIRECTORY);
    if (!directory && other.endsWith("/")) {
      throw new IllegalArgumentException("The name of a file cannot end in a slash: " + other);
    }
    return new StagedResourceId(normalize(path + "/" + other), directory);
  }

  @Override
  public StagedResourceId getCurrentDirectory() {
    return isDirectory ? this : new StagedResourceId(normalize(path + "/.."), true);
  }

  @Override
  public String getScheme() {
    return SCHEME;
  }

  @Override
  public @Nullable String getFilename() {
    return path.isEmpty() ? null : path.substring(path.lastIndexOf('/') + 1);
  }

  @Override
  public String toString() {
    return SCHEME + "://" + path + (isDirectory && !path.isEmpty() ? "/" : "");
  }
}
