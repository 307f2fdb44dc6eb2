package io.streamsbeam.staging.internal;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.InspectedJar.Trait;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides whose copy runs where the application and the runtime both have a library. The newer one
 * does, since it serves both. The application's logging back end always does.
 */
final class SharedLibraries {
  private static final String BACK_END = "slf4j-jdk14";
  private static final String LOGGING_API = "slf4j-api";

  /** The oldest that Beam and the runner can use. */
  private static final String OLDEST_JACKSON = "2.15";

  /**
   * The application's copy of a library.
   *
   * @param sample a class that both copies have
   */
  private record Copy(Library ours, InspectedJar jar, @Nullable String version, String sample) {
    /** The parts of these are released together, and must match. */
    String family() {
      return ours.name().replaceFirst("^(jackson|opentelemetry)-.*", "$1");
    }
  }

  private final List<InspectedJar> jars;
  private final List<Copy> copies = new ArrayList<>();
  private final Set<Path> replaced = new HashSet<>();

  SharedLibraries(List<Path> runtime, List<InspectedJar> jars) {
    this.jars = jars;
    List<Library> libraries =
        runtime.stream().map(Library::at).filter(Library::isReplaceable).toList();
    Set<String> won = new HashSet<>();
    try {
      for (Library library : libraries) {
        Optional<Copy> copy = firstCopy(library);
        copy.ifPresent(copies::add);
        if (copy.isPresent() && wins(copy.get())) {
          won.add(copy.get().family());
        }
      }
    } catch (IOException e) {
      throw StreamsException.input("Cannot read a jar: " + UserPaths.reason(e) + ".", e);
    }
    copies.stream()
        .filter(copy -> won.contains(copy.family()))
        .forEach(copy -> replaced.add(copy.ours().file()));
    if (bringsBackEnd(Trait.PROVIDER) || (won.contains(LOGGING_API) && usesOldBinding())) {
      libraries.stream()
          .filter(library -> library.name().equals(BACK_END))
          .forEach(library -> replaced.add(library.file()));
    }
  }

  private Optional<Copy> firstCopy(Library library) throws IOException {
    for (InspectedJar jar : jars) {
      Optional<String> sample = library.sharedWith(jar);
      if (sample.isPresent()) {
        String version = library.versionIn(jar.file()).orElse(null);
        return Optional.of(new Copy(library, jar, version, sample.get()));
      }
    }
    return Optional.empty();
  }

  private boolean wins(Copy copy) throws IOException {
    String name = copy.ours().name();
    String version = copy.version();
    if (name.equals(BACK_END)) {
      return false;
    } else if (name.equals(LOGGING_API)) {
      // SLF4J 2 would ignore a back end for SLF4J 1. Without one, any 2.0 is as good as ours.
      return version != null
          && (version.startsWith("1.7.")
              ? bringsBackEnd(Trait.BINDING) && !bringsBackEnd(Trait.PROVIDER)
              : compare(minor(version), minor(copy.ours().version())) > 0);
    } else if (version == null) {
      return copy.ours().isLargerIn(copy.jar().file());
    }
    // Jackson's module for Scala refuses every minor release but its own.
    return compare(version, copy.ours().version()) > 0
        || (name.equals("jackson-databind")
            && compare(version, OLDEST_JACKSON) >= 0
            && !minor(version).equals(minor(copy.ours().version()))
            && jars.stream().anyMatch(jar -> jar.has(Trait.JACKSON_FOR_SCALA)));
  }

  private boolean bringsBackEnd(Trait kind) {
    return jars.stream().anyMatch(jar -> jar.has(kind));
  }

  private boolean usesOldBinding() {
    return copies.stream()
        .anyMatch(
            copy ->
                copy.ours().name().equals(LOGGING_API)
                    && String.valueOf(copy.version()).startsWith("1."));
  }

  /** The runtime's jars that make way. */
  Set<Path> replaced() {
    return replaced;
  }

  /** Names both versions of each library that differs, and that this text of an error concerns. */
  Optional<String> conflictIn(String error) {
    String dotted = error.replace('/', '.');
    return copies.stream()
        .filter(copy -> !copy.ours().version().equals(copy.version()))
        .filter(copy -> dotted.contains(rootPackage(copy.sample())))
        .map(this::describe)
        .reduce((first, second) -> first + "\n" + second)
        .map(lines -> lines + "\nOne version cannot serve both. Build with the runner's.");
  }

  private String describe(Copy copy) {
    return "%s holds %s %s, and the runner has %s; %s ran."
        .formatted(
            UserPaths.fileName(copy.jar().file()),
            copy.ours().name(),
            Objects.requireNonNullElse(copy.version(), "of an unknown version"),
            copy.ours().version(),
            replaced.contains(copy.ours().file()) ? "the application's" : "the runner's");
  }

  private static String rootPackage(String classFile) {
    return classFile
        .replaceFirst(
            "^((?:com/fasterxml/|org/apache/|io/github/|\\w+/)(?:commons/)?\\w+)/.*", "$1")
        .replace('/', '.');
  }

  private static String minor(String version) {
    return version.replaceFirst("^(\\d+\\.\\d+).*", "$1");
  }

  private static int compare(String first, String second) {
    return Arrays.compare(numbers(first), numbers(second));
  }

  private static long[] numbers(String version) {
    return Pattern.compile("\\d{1,18}")
        .matcher(version.replaceFirst("-.*", ""))
        .results()
        .mapToLong(number -> Long.parseLong(number.group()))
        .toArray();
  }
}
