package io.streamsbeam.staging.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.base.internal.Sha256;
import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.base.internal.Version;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;

/** What was made from a jar, kept from one run to the next until the jar changes. */
final class JarCache {
  private static final Duration KEPT_UNUSED = Duration.ofDays(7);

  /** Goes up when a build makes something else of the same jar. */
  private static final int EDITION = 2;

  private final Path cache;

  JarCache(Map<String, String> environment) {
    cache = StateHome.of(environment).resolve("cache/jars");
  }

  /** The files that were made from one jar for one purpose. */
  final class Shelf {
    private final Path jar;
    private final Path folder;

    private Shelf(Path jar, Path folder) {
      this.jar = jar;
      this.folder = folder;
    }

    /** The file of this name, which is written if it is missing. */
    Path file(String name, AtomicFile.Content content) {
      Path file = folder.resolve(name);
      try {
        if (!Files.exists(file)) {
          AtomicFile.writeLarge(file, content);
        }
        return file;
      } catch (IOException e) {
        throw unusable(jar, e);
      }
    }
  }

  /** The files there depend on nothing but the jar, the purpose and the inputs. */
  Shelf shelf(Path jar, String purpose, Object inputs) {
    try {
      Map<String, Object> state = Files.readAttributes(jar, "size,lastModifiedTime,fileKey");
      Path versions = cache.resolve(key(jar.toUri() + purpose));
      Path folder =
          versions.resolve(key(Version.current() + EDITION + new TreeMap<>(state) + inputs));
      if (!Files.exists(folder)) {
        deleteChildren(versions, version -> !version.equals(folder));
        Instant cutOff = Instant.now().minus(KEPT_UNUSED);
        deleteChildren(cache, old -> Files.getLastModifiedTime(old).toInstant().isBefore(cutOff));
        Files.createDirectories(folder);
      }
      Files.setLastModifiedTime(versions, FileTime.from(Instant.now()));
      return new Shelf(jar, folder);
    } catch (IOException e) {
      throw unusable(jar, e);
    }
  }

  private StreamsException unusable(Path jar, IOException e) {
    return StreamsException.input(
        "Cannot copy parts of %s into %s: %s. Check the jar, or set STREAMS_BEAM_HOME."
            .formatted(UserText.quote(jar), UserText.quote(cache), UserPaths.reason(e)),
        e);
  }

  private static String key(String text) {
    return Sha256.of(text.getBytes(UTF_8)).substring(0, 24);
  }

  private static void deleteChildren(Path folder, DirectoryStream.Filter<Path> which) {
    try (DirectoryStream<Path> children = Files.newDirectoryStream(folder, which)) {
      for (Path child : children) {
        FileTrees.delete(child);
      }
    } catch (IOException | DirectoryIteratorException anotherProcessIsAtIt) {
      // What remains goes the next time.
    }
  }
}
