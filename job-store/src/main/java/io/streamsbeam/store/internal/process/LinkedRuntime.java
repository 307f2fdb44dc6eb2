package io.streamsbeam.store.internal.process;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.bundle.internal.BundleManifest;
import io.streamsbeam.store.internal.JobFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Spares a job's JVM from unpacking the runner and Beam, and from parsing their classes. The
 * launcher's cache has a copy of those jars that never changes, with a class-data archive. A job
 * whose bundle holds the same jars gets hard links to them, which outlast the cache and the
 * installation. Java takes a link for the file that the archive was made from.
 */
public record LinkedRuntime(Path mainJar, Path classData) {
  private static final String MAIN_JAR = "impl/cli/streams-beam-cli.jar";

  /** Empty if the job must start from its bundle alone. */
  static Optional<LinkedRuntime> offerTo(JobFiles job) throws IOException {
    FileTrees.delete(job.runtime());
    String cached = System.getProperty("streamsbeam.runtime", "");
    return cached.isEmpty() ? Optional.empty() : link(Path.of(cached), job);
  }

  static Optional<LinkedRuntime> link(Path cached, JobFiles job) throws IOException {
    try (ZipFile bundle = new ZipFile(job.bundle().toFile());
        Stream<Path> files = Files.walk(cached)) {
      List<Path> jars =
          files.filter(file -> file.toString().endsWith(".jar")).map(cached::relativize).toList();
      long bundled =
          bundle.stream()
              .filter(entry -> entry.getName().startsWith(BundleManifest.RUNTIME))
              .count();
      boolean same = jars.size() == bundled + 1 && jars.contains(Path.of(MAIN_JAR));
      for (int i = 0; same && i < jars.size(); i++) {
        Path jar = jars.get(i);
        Path link = job.runtime().resolve(jar);
        Files.createDirectories(link.resolveSibling(""));
        Files.createLink(link, cached.resolve(jar));
        same =
            jar.equals(Path.of(MAIN_JAR))
                || holds(bundle.getEntry(BundleManifest.RUNTIME + jar), link);
      }
      if (same) {
        return Optional.of(
            new LinkedRuntime(job.runtime().resolve(MAIN_JAR), cached.resolve("classes.jsa")));
      }
    } catch (IOException | UncheckedIOException | UnsupportedOperationException e) {
      // The cache is gone or on another file system; or the bundle is damaged, which its JVM tells.
    }
    FileTrees.delete(job.runtime());
    return Optional.empty();
  }

  private static boolean holds(@Nullable ZipEntry entry, Path jar) throws IOException {
    if (entry == null || entry.getSize() != Files.size(jar)) {
      return false;
    }
    CRC32 crc = new CRC32();
    byte[] buffer = new byte[1 << 16];
    try (InputStream in = Files.newInputStream(jar)) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        crc.update(buffer, 0, count);
      }
    }
    return crc.getValue() == entry.getCrc();
  }
}
