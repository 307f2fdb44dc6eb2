package io.streamsbeam.staging.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.UserText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Copies of jars without their {@link HiddenClasses}. */
final class FilteredCopies {

  static final Pattern SIGNATURE =
      Pattern.compile("META-INF/([^/]*\\.(SF|RSA|DSA|EC)|INDEX\\.LIST)");

  private FilteredCopies() {}

  /** The copy has the jar's name. Its {@code Class-Path} is that of the jar's folders alone. */
  static Path of(InspectedJar jar, JarCache cache) {
    return cache
        .shelf(jar.file(), "", jar.folders())
        .file(jar.file().getFileName().toString(), out -> write(jar, entry -> false, out));
  }

  /** A copy that also lacks what these libraries have, or none if nothing is left. */
  static Optional<Path> beside(List<Library> libraries, InspectedJar jar, JarCache cache) {
    if (libraries.stream().anyMatch(library -> library.file().endsWith(jar.file().getFileName()))) {
      return Optional.empty();
    }
    Predicate<String> doubled =
        entry ->
            entry.indexOf('/') > 0
                && !entry.endsWith("/")
                && (!entry.startsWith("META-INF/") || entry.startsWith("META-INF/versions/"))
                && libraries.stream().anyMatch(library -> library.holds(entry));
    Path copy =
        cache
            .shelf(
                jar.file(),
                "bundled",
                List.of(jar.folders(), libraries.stream().map(Library::file).toList()))
            .file(jar.file().getFileName().toString(), out -> write(jar, doubled, out));

    return InspectedJar.of(copy).sample() == null ? Optional.empty() : Optional.of(copy);
  }

  private static void write(InspectedJar jar, Predicate<String> unwanted, OutputStream target)
      throws IOException {
    try (ZipFile zip = ZipFile.builder().setPath(jar.file()).get();
        ZipArchiveOutputStream out = new ZipArchiveOutputStream(target)) {
      put(out, JarFile.MANIFEST_NAME, manifest(jar));
      Set<String> written = new HashSet<>(Set.of(JarFile.MANIFEST_NAME));
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        String name = entry.getName();
        if (HiddenClasses.hidesEntry(name)
            || unwanted.test(name)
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
