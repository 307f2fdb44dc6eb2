package io.streamsbeam.staging.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.base.internal.Sha256;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.base.internal.Version;
import io.streamsbeam.sdk.StreamsException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Copies of jars without their {@link HiddenClasses}, kept from one run to the next. */
final class FilteredCopies {
  private static final Duration KEPT_UNUSED = Duration.ofDays(7);
  private static final Pattern SIGNATURE =
      Pattern.compile("META-INF/([^/]*\\.(SF|RSA|DSA|EC)|INDEX\\.LIST)");

  private final Path cache;

  FilteredCopies(Path cache) {
    this.cache = cache;
  }

  /** The copy has the jar's name. Its {@code Class-Path} is that of the jar's folders alone. */
  Path of(InspectedJar jar) {
    try {
      Map<String, Object> state = Files.readAttributes(jar.file(), "size,lastModifiedTime,fileKey");
      Path versions = cache.resolve(key(jar.file().toUri().toString()));
      Path copy =
          versions
              .resolve(key(Version.current() + new TreeMap<>(state) + jar.folders()))
              .resolve(jar.file().getFileName());
      if (!Files.exists(copy)) {
        deleteChildren(versions, version -> !copy.startsWith(version));
        AtomicFile.writeLarge(copy, out -> write(jar, out));
        deleteUnused();
      }
      Files.setLastModifiedTime(versions, FileTime.from(Instant.now()));
      return copy;
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot copy %s without its Beam into %s: %s. Check the jar, or set STREAMS_BEAM_HOME."
              .formatted(UserText.quote(jar.file()), UserText.quote(cache), UserPaths.reason(e)),
          e);
    }
  }

  private static String key(String text) {
    return Sha256.of(text.getBytes(UTF_8)).substring(0, 24);
  }

  private void deleteUnused() {
    Instant cutOff = Instant.now().minus(KEPT_UNUSED);
    deleteChildren(cache, jar -> Files.getLastModifiedTime(jar).toInstant().isBefore(cutOff));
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

  private static void write(InspectedJar jar, OutputStream target) throws IOException {
    try (ZipFile zip = ZipFile.builder().setPath(jar.file()).get();
        ZipArchiveOutputStream out = new ZipArchiveOutputStream(target)) {
      put(out, JarFile.MANIFEST_NAME, manifest(jar));
      Set<String> written = new HashSet<>(Set.of(JarFile.MANIFEST_NAME));
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        String name = entry.getName();
        if (HiddenClasses.hidesEntry(name)
            || SIGNATURE.matcher(name).matches()
            || !written.add(name)) {
          continue;
        }
        if (name.startsWith(HiddenClasses.SERVICES) && !entry.isDirectory()) {
          put(out, name, providers(zip, name));
        } else {
          out.addRawArchiveEntry(entry, zip.getRawInputStream(entry));
        }
      }
    }
  }

  /** Some build tools leave several service files of one name in a fat jar. All of them count. */
  private static byte[] providers(ZipFile zip, String name) throws IOException {
    StringBuilder kept = new StringBuilder();
    for (ZipArchiveEntry entry : zip.getEntries(name)) {
      try (InputStream in = zip.getInputStream(entry)) {
        new String(in.readNBytes(UserText.MAX_BYTES), UTF_8)
            .lines()
            .filter(line -> !HiddenClasses.hidesProvider(line))
            .forEach(line -> kept.append(line).append('\n'));
      }
    }
    return kept.toString().getBytes(UTF_8);
  }

  private static byte[] manifest(InspectedJar jar) throws IOException {
    Manifest manifest = new Manifest(jar.manifest());
    Attributes main = manifest.getMainAttributes();
    main.putIfAbsent(Attributes.Name.MANIFEST_VERSION, "1.0");
    main.remove(Attributes.Name.CLASS_PATH);
    if (!jar.folders().isEmpty()) {
      main.put(
          Attributes.Name.CLASS_PATH,
          jar.folders().stream().map(f -> f.toUri().toString()).collect(Collectors.joining(" ")));
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    manifest.write(bytes);
    return bytes.toByteArray();
  }

  private static void put(ZipArchiveOutputStream out, String name, byte[] content)
      throws IOException {
    out.putArchiveEntry(new ZipArchiveEntry(name));
    out.write(content);
    out.closeArchiveEntry();
  }
}
