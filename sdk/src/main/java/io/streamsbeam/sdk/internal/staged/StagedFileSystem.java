package io.streamsbeam.sdk.internal.staged;

import io.streamsbeam.base.internal.Glob;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.internal.FilesToStage;
import io.streamsbeam.sdk.internal.StagedFileOptions;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.beam.sdk.io.FileSystem;
import org.apache.beam.sdk.io.fs.CreateOptions;
import org.apache.beam.sdk.io.fs.MatchResult;
import org.apache.beam.sdk.io.fs.MatchResult.Metadata;
import org.apache.beam.sdk.io.fs.MoveOptions;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.util.common.ReflectHelpers;
import org.jspecify.annotations.Nullable;

/**
 * {@code streams://}. Until the runner has said where the files are, it reads the originals that
 * {@code filesToStage} names, so it works while the pipeline is built, and on any runner.
 */
final class StagedFileSystem extends FileSystem<StagedResourceId> {
  private static final String FILE_URI = "file:";
  private static final int MOST_NAMES_SHOWN = 10;

  private final PipelineOptions options;
  private final ClassLoader loader = ReflectHelpers.findClassLoader();
  private @Nullable SortedMap<String, String> locations;

  StagedFileSystem(PipelineOptions options) {
    this.options = options;
  }

  /** Not before the first use, since most jobs stage nothing. */
  private synchronized SortedMap<String, String> locations() {
    if (locations == null) {
      SortedMap<String, String> found = new TreeMap<>();
      Map<String, String> told = options.as(StagedFileOptions.class).getStagedFiles();
      if (told == null) {
        FilesToStage.of(options).forEach((name, file) -> found.put(name, file.toUri().toString()));
      } else {
        found.putAll(told);
      }
      locations = found;
    }
    return locations;
  }

  @Override
  protected List<MatchResult> match(List<String> specs) throws IOException {
    List<MatchResult> results = new ArrayList<>();
    for (String spec : specs) {
      String path = StagedResourceId.parse(spec, false).path();
      List<Metadata> found = new ArrayList<>();
      for (String name : matching(path)) {
        found.add(metadata(new StagedResourceId(name, false)));
      }
      results.add(
          found.isEmpty()
              ? MatchResult.create(MatchResult.Status.NOT_FOUND, notStaged(spec))
              : MatchResult.create(MatchResult.Status.OK, found));
    }
    return results;
  }

  /** A name that looks like a glob still finds its own file. */
  private List<String> matching(String path) {
    return locations().containsKey(path)
        ? List.of(path)
        : locations().keySet().stream().filter(new Glob(path)::matches).toList();
  }

  private Metadata metadata(StagedResourceId id) throws IOException {
    Metadata.Builder metadata = Metadata.builder().setResourceId(id);
    String location = location(id);
    if (location.startsWith(FILE_URI)) {
      Path file = Path.of(URI.create(location));
      metadata
          .setSizeBytes(Files.size(file))
          .setLastModifiedMillis(Files.getLastModifiedTime(file).toMillis());
    } else {
      try (ResourceChannel channel = resource(location)) {
        metadata.setSizeBytes(channel.size());
      }
    }
    return metadata.setIsReadSeekEfficient(true).build();
  }

  @Override
  protected ReadableByteChannel open(StagedResourceId id) throws IOException {
    String location = location(id);
    return location.startsWith(FILE_URI)
        ? Files.newByteChannel(Path.of(URI.create(location)))
        : resource(location);
  }

  private String location(StagedResourceId id) throws FileNotFoundException {
    String location = locations().get(id.path());
    if (location == null) {
      throw notStaged(id.toString());
    }
    return location;
  }

  private ResourceChannel resource(String name) throws IOException {
    ClassLoader current = Thread.currentThread().getContextClassLoader();
    URL url = current == null ? null : current.getResource(name);
    url = url == null ? loader.getResource(name) : url;
    if (url == null) {
      throw new FileNotFoundException("The job's jars lack the staged file " + name);
    }
    return new ResourceChannel(url);
  }

  private FileNotFoundException notStaged(String spec) {
    List<String> some = locations().keySet().stream().limit(MOST_NAMES_SHOWN).toList();
    return new FileNotFoundException(
        UserText.quote(spec)
            + " was not staged. Add it to --filesToStage"
            + (some.isEmpty() ? "." : ", which has " + String.join(", ", some))
            + (some.isEmpty() ? "" : some.size() < locations().size() ? " and more." : "."));
  }

  @Override
  protected StagedResourceId matchNewResource(String spec, boolean isDirectory) {
    if (!isDirectory && spec.endsWith("/")) {
      throw new IllegalArgumentException("The name of a file cannot end in a slash: " + spec);
    }
    return StagedResourceId.parse(spec, isDirectory);
  }

  @Override
  protected String getScheme() {
    return StagedResourceId.SCHEME;
  }

  @Override
  protected WritableByteChannel create(StagedResourceId id, CreateOptions how) throws IOException {
    throw readOnly();
  }

  @Override
  protected void copy(List<StagedResourceId> from, List<StagedResourceId> to) throws IOException {
    throw readOnly();
  }

  @Override
  protected void rename(List<StagedResourceId> from, List<StagedResourceId> to, MoveOptions... how)
      throws IOException {
    throw readOnly();
  }

  @Override
  protected void delete(Collection<StagedResourceId> ids) throws IOException {
    throw readOnly();
  }

  private static IOException readOnly() {
    return new IOException("streams:// is read-only. Write to a local path or to swift://.");
  }
}
