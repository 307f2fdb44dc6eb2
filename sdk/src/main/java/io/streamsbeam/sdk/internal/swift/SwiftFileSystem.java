package io.streamsbeam.sdk.internal.swift;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.beam.sdk.io.FileSystem;
import org.apache.beam.sdk.io.fs.CreateOptions;
import org.apache.beam.sdk.io.fs.MatchResult;
import org.apache.beam.sdk.io.fs.MoveOptions;
import org.apache.beam.sdk.io.fs.MoveOptions.StandardMoveOptions;
import org.apache.beam.sdk.options.PipelineOptions;

/** Beam's view of a {@link SwiftStore}, which is opened when it is first needed. */
final class SwiftFileSystem extends FileSystem<SwiftResourceId> {
  private final PipelineOptions options;

  SwiftFileSystem(PipelineOptions options) {
    this.options = options;
  }

  private SwiftStore store() {
    return SwiftStore.shared(SwiftSettings.of(options, System.getenv()));
  }

  @Override
  protected List<MatchResult> match(List<String> specs) throws IOException {
    ObjectMatcher matcher = new ObjectMatcher(store().account());
    List<MatchResult> results = new ArrayList<>();
    for (String spec : specs) {
      results.add(matcher.match(SwiftResourceId.parse(spec)));
    }
    return results;
  }

  @Override
  protected WritableByteChannel create(SwiftResourceId object, CreateOptions createOptions)
      throws IOException {
    return store().create(object, createOptions.mimeType());
  }

  @Override
  protected ReadableByteChannel open(SwiftResourceId object) throws IOException {
    return store().open(object);
  }

  @Override
  protected void copy(List<SwiftResourceId> sources, List<SwiftResourceId> targets)
      throws IOException {
    SwiftStore store = store();
    for (int i = 0; i < sources.size(); i++) {
      store.copy(sources.get(i), targets.get(i));
    }
  }

  /** Skipping a target that exists is only a shortcut, which Beam takes for equal contents. */
  @Override
  protected void rename(
      List<SwiftResourceId> sources, List<SwiftResourceId> targets, MoveOptions... moveOptions)
      throws IOException {
    SwiftStore store = store();
    for (int i = 0; i < sources.size(); i++) {
      try {
        store.rename(sources.get(i), targets.get(i));
      } catch (FileNotFoundException e) {
        if (!List.of(moveOptions).contains(StandardMoveOptions.IGNORE_MISSING_FILES)) {
          throw e;
        }
      }
    }
  }

  @Override
  protected void delete(Collection<SwiftResourceId> objects) throws IOException {
    SwiftStore store = store();
    for (SwiftResourceId object : objects) {
      store.delete(object);
    }
  }

  @Override
  protected SwiftResourceId matchNewResource(String spec, boolean isDirectory) {
    SwiftResourceId id = SwiftResourceId.parse(spec);
    if (isDirectory) {
      return id.isDirectory() ? id : new SwiftResourceId(id.container(), id.name() + "/");
    }
    if (id.isDirectory()) {
      // Beam's sinks try a file first, and take any exception to mean a directory.
      throw new IllegalArgumentException(id + " is a directory. Name an object in it.");
    }
    return id;
  }

  @Override
  protected String getScheme() {
    return SwiftResourceId.SCHEME;
  }
}
