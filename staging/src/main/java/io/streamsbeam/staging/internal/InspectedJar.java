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
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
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
 * @param probes a few classes of each package, by which to know a library in it
 * @param sample one of its entries that is not hidden, a class if there is one
 */
record InspectedJar(
    Path file,
    Manifest manifest,
    List<Path> classPath,
    @Nullable String beamVersion,
    Set<Trait> traits,
    List<String> probes,
    @Nullable String sample) {
  /** What a jar may hold that needs care. */
  enum Trait {
    /** It has {@link HiddenClasses}. */
    HIDDEN,
    /** A logging back end other than ours, for SLF4J 2. */
    PROVIDER,
    /** The same for SLF4J 1. */
    BINDING,
    JACKSON_FOR_SCALA
  }

  private static final int PROBES_PER_PACKAGE = 3;

  private static final String BEAM_RELEASE = "org/apache/beam/sdk/sdk.properties";

  static InspectedJar of(Path file) {
    try {
      Path readable = nameable(file);
      try (JarFile jar = new JarFile(readable.toFile(), false)) {
        Manifest manifest = Objects.requireNonNullElseGet(jar.getManifest(), Manifest::new);

        String sample = sample(jar, ".class").or(() -> sample(jar, "")).orElse(null);
        return new InspectedJar(
            readable,
            manifest,
            classPath(file, manifest),
            beamVersion(jar),
            traits(jar),
            probes(jar),
            sample);
      }
    } catch (IOException | IllegalArgumentException e) {
      throw damaged(file, e);
    }
  }

  static StreamsException damaged(Path file, Exception e) {
    return StreamsException.input(
        "%s is not a jar, or is damaged (%s). Build or copy it again."
            .formatted(
                UserText.quote(file), e instanceof IOException io ? UserPaths.reason(io) : e),
        e);
  }

  /** A class path may name anything. The JVM skips what is neither a folder nor an archive. */
  static boolean isLoadable(Path entry) {
    return Files.isDirectory(entry)
        || (Files.exists(entry) && entry.toString().matches("(?is).*\\.(jar|zip)"));
  }

  boolean has(Trait trait) {
    return traits.contains(trait);
  }

  boolean hides() {
    return has(Trait.HIDDEN);
  }

  static boolean isClass(String entry) {
    return entry.endsWith(".class") && entry.indexOf('/') > 0 && !entry.startsWith("META-INF/");
  }

  static String packageOf(String entry) {
    return entry.substring(0, entry.lastIndexOf('/'));
  }

  private static Set<Trait> traits(JarFile jar) throws IOException {
    Set<Trait> traits = EnumSet.noneOf(Trait.class);
    if (jar.stream().anyMatch(entry -> HiddenClasses.hidesEntry(entry.getName()))) {
      traits.add(Trait.HIDDEN);
    }
    JarEntry providers =
        jar.getJarEntry(HiddenClasses.SERVICES + "org.slf4j.spi.SLF4JServiceProvider");
    if (providers != null) {
      try (InputStream in = jar.getInputStream(providers)) {
        if (new String(in.readNBytes(UserText.MAX_BYTES), StandardCharsets.UTF_8)
            .lines()
            .anyMatch(line -> line.matches("\\s*(?!org\\.slf4j\\.jul\\.)\\w.*"))) {
          traits.add(Trait.PROVIDER);
        }
      }
    }
    if (jar.getEntry("org/slf4j/impl/StaticLoggerBinder.class") != null
        && jar.getEntry("org/slf4j/impl/JDK14LoggerFactory.class") == null) {
      traits.add(Trait.BINDING);
    }
    if (jar.getEntry("com/fasterxml/jackson/module/scala/JacksonModule.class") != null) {
      traits.add(Trait.JACKSON_FOR_SCALA);
    }
    return traits;
  }

  private static List<String> probes(JarFile jar) {
    Map<String, Integer> seen = new HashMap<>();
    return jar.stream()
        .map(JarEntry::getName)
        .filter(name -> isClass(name) && name.indexOf('$') < 0)
        .filter(name -> seen.merge(packageOf(name), 1, Integer::sum) <= PROBES_PER_PACKAGE)
        .toList();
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
