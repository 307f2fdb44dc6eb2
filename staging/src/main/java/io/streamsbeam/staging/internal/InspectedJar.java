package io.streamsbeam.staging.internal;

import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/**
 * What staging needs to know of a jar.
 *
 * @param classPath the jars and folders that its manifest names, and that exist
 * @param beamVersion of the Beam core that it holds
 * @param hides whether it has {@link HiddenClasses}
 * @param sample one of its entries that is not hidden, a class if there is one
 */
record InspectedJar(
    Path file,
    Manifest manifest,
    List<Path> classPath,
    @Nullable String beamVersion,
    boolean hides,
    @Nullable String sample) {

  private static final String BEAM_RELEASE = "org/apache/beam/sdk/sdk.properties";

  static InspectedJar of(Path file) {
    try {
      Path readable = nameable(file);
      try (JarFile jar = new JarFile(readable.toFile(), false)) {
        Manifest manifest = Objects.requireNonNullElseGet(jar.getManifest(), Manifest::new);
        boolean hides = jar.stream().anyMatch(entry -> HiddenClasses.hidesEntry(entry.getName()));
        String sample = sample(jar, ".class").or(() -> sample(jar, "")).orElse(null);
        return new InspectedJar(
            readable, manifest, classPath(file, manifest), beamVersion(jar), hides, sample);
      }
    } catch (IOException | IllegalArgumentException e) {
      throw StreamsException.input(
          "%s is not a jar, or is damaged (%s). Build or copy it again."
              .formatted(
                  UserText.quote(file), e instanceof IOException io ? UserPaths.reason(io) : e),
          e);
    }
  }

  /** A class path may name anything. The JVM skips what is neither a folder nor an archive. */
  static boolean isLoadable(Path entry) {
    return Files.isDirectory(entry)
        || (Files.exists(entry) && entry.toString().matches("(?is).*\\.(jar|zip)"));
  }

  List<Path> folders() {
    return classPath.stream().filter(Files::isDirectory).toList();
  }

  /** Under {@code LANG=C}, Java cannot open a jar with an accent in its path. */
  private static Path nameable(Path file) throws IOException {
    return UserPaths.text(file).equals(file.toString())
        ? file
        : Files.copy(file, Scratch.create().file("staged.jar"));
  }

  private static Optional<String> sample(JarFile jar, String suffix) {
    return jar.stream()
        .map(JarEntry::getName)
        .filter(
            name -> name.endsWith(suffix) && !name.endsWith("/") && !name.startsWith("META-INF/"))
        .filter(name -> !name.equals("module-info.class") && !HiddenClasses.hidesEntry(name))
        .findFirst();
  }

  private static @Nullable String beamVersion(JarFile jar) throws IOException {
    JarEntry entry = jar.getJarEntry(BEAM_RELEASE);
    if (entry == null) {
      return null;
    }
    Properties release = new Properties();
    try (InputStream in = jar.getInputStream(entry)) {
      release.load(new ByteArrayInputStream(in.readNBytes(UserText.MAX_BYTES)));
    }
    return release.getProperty("version");
  }

  private static List<Path> classPath(Path file, Manifest manifest) {
    String value = manifest.getMainAttributes().getValue(Attributes.Name.CLASS_PATH);
    List<Path> entries = new ArrayList<>();
    for (String url : Objects.requireNonNullElse(value, "").split("\\s+", -1)) {
      try {
        // These are URLs in which, unlike in a form, a plus sign stands for itself.
        String path = URLDecoder.decode(url.replace("+", "%2B"), StandardCharsets.UTF_8);
        Path entry = UserPaths.resolve(file.resolveSibling(""), path.replaceFirst("^file:", ""));
        if (!url.isEmpty() && isLoadable(entry)) {
          entries.add(entry.normalize());
        }
      } catch (IllegalArgumentException malformed) {
        // The JVM, too, skips such an entry.
      }
    }
    return entries;
  }
}
