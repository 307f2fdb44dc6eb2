package io.streamsbeam.staging.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** A jar of the runtime, which an application may hold too: as a jar, or in a fat jar. */
final class Library {
  private static final Pattern FILE_NAME = Pattern.compile("(.+?)-(\\d+\\..*)\\.jar");
  private static final Pattern ANNOTATIONS =
      Pattern.compile("(?!jackson).*annotations|checker-qual|jsr305|jspecify");
  private static final Pattern JACKSON_VERSION = Pattern.compile("\\d\\.\\d+\\.\\d+");

  /** They stay open, as they do in the class loader, with which they share their directories. */
  private static final Map<Path, Library> KNOWN = new ConcurrentHashMap<>();

  private final Path file;
  private final String name;
  private final String version;
  private @Nullable ZipFile zip;

  private Library(Path file) {
    this.file = file;
    Matcher parts = FILE_NAME.matcher(UserPaths.fileName(file));
    name = parts.matches() ? parts.group(1) : "";
    version = parts.matches() ? parts.group(2) : "";
  }

  static Library at(Path file) {
    return KNOWN.computeIfAbsent(file, Library::new);
  }

  Path file() {
    return file;
  }

  String name() {
    return name;
  }

  String version() {
    return version;
  }

  /** The runner and Beam are always ours, and annotations do nothing. */
  boolean isReplaceable() {
    return !name.isEmpty() && !name.startsWith("beam-") && !ANNOTATIONS.matcher(name).matches();
  }

  boolean holds(String entry) {
    return zip().getEntry(entry) != null;
  }

  /** A class that this library and that jar both have. */
  Optional<String> sharedWith(InspectedJar jar) {
    return jar.probes().stream().filter(this::holds).findFirst();
  }

  /** The version of this library in that jar, if the jar tells. */
  Optional<String> versionIn(Path jar) throws IOException {
    Matcher parts = FILE_NAME.matcher(UserPaths.fileName(jar));
    if (parts.matches() && parts.group(1).equals(name)) {
      return Optional.of(parts.group(2));
    }
    // Jackson's classes know their version, also in a fat jar that has lost META-INF.
    String telling =
        switch (name) {
          case "jackson-core" -> "com/fasterxml/jackson/core/json/PackageVersion.class";
          case "jackson-databind" -> "com/fasterxml/jackson/databind/cfg/PackageVersion.class";
          default -> "/" + name + "/pom.properties";
        };
    try (ZipFile theirs = new ZipFile(jar.toFile())) {
      Optional<? extends ZipEntry> entry =
          theirs.stream().filter(each -> each.getName().endsWith(telling)).findFirst();
      if (entry.isEmpty()) {
        return Optional.empty();
      }
      try (InputStream in = theirs.getInputStream(entry.get())) {
        String text = new String(in.readNBytes(UserText.MAX_BYTES), ISO_8859_1);
        return telling.endsWith(".class")
            ? JACKSON_VERSION.matcher(text).results().map(MatchResult::group).findFirst()
            : text.lines()
                .filter(line -> line.startsWith("version="))
                .map(line -> line.substring("version=".length()).strip())
                .findFirst();
      }
    }
  }

  /** Where no version tells: whether that jar has more classes in our packages than we have. */
  boolean isLargerIn(Path jar) throws IOException {
    List<String> ours = packagesOfClasses(zip()).toList();
    try (ZipFile theirs = new ZipFile(jar.toFile())) {
      return packagesOfClasses(theirs).filter(Set.copyOf(ours)::contains).count() > ours.size();
    }
  }

  private static Stream<String> packagesOfClasses(ZipFile jar) {
    return jar.stream()
        .map(ZipEntry::getName)
        .filter(InspectedJar::isClass)
        .map(InspectedJar::packageOf);
  }

  private synchronized ZipFile zip() {
    if (zip == null) {
      try {
        zip = new ZipFile(file.toFile());
      } catch (IOException e) {
        throw StreamsException.input(
            "The installation's %s is damaged (%s). Unpack it again."
                .formatted(UserText.quote(file), UserPaths.reason(e)),
            e);
      }
    }
    return zip;
  }
}
