package io.streamsbeam.staging.internal;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.Glob;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the option {@code jarsToStage}. */
public final class JarGlobs {
  private static final String OPTION = "--jarsToStage";
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

  private JarGlobs() {}

  /** The files in the order given, each glob's matches sorted by name. A folder becomes a jar. */
  public static List<Path> expand(@Nullable String list) {
    Set<Path> jars = new LinkedHashSet<>();
    for (String entry : entries(Objects.requireNonNullElse(list, ""))) {
      boolean isList = entry.startsWith("@") && !Files.exists(UserPaths.parse(entry, OPTION));
      jars.addAll(isList ? listedIn(entry.substring(1)) : matches(entry));
    }
    return List.copyOf(jars);
  }

  private static List<String> entries(String list) {
    return Stream.of(list.split(File.pathSeparator, -1))
        .map(UserText::strip)
        .filter(entry -> !entry.isEmpty())
        .toList();
  }

  /** A class path as Maven or Gradle writes it, or as people do: on many lines, with comments. */
  private static List<Path> listedIn(String name) {
    if (name.isBlank()) {
      throw StreamsException.input(OPTION + ": Write the name of a file after @.");
    }
    Path file = UserPaths.existingFile(name, OPTION);
    List<String> lines = UserText.read(file, OPTION).lines().map(UserText::strip).toList();
    List<Path> jars = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      try {
        for (String entry :
            lines.get(i).startsWith("#") ? List.<String>of() : entries(unquoted(lines.get(i)))) {
          // Maven lists a dependency of this type too.
          if (!entry.endsWith(".pom")) {
            jars.addAll(matches(unquoted(entry)));
          }
        }
      } catch (StreamsException e) {
        throw StreamsException.input(
            "%s (Line %d of %s.)".formatted(e.getMessage(), i + 1, quote(file)), e);
      }
    }
    return jars;
  }

  private static String unquoted(String text) {
    return text.replaceFirst("^([\"'])([^\"']*)\\1$", "$2");
  }

  private static List<Path> matches(String entry) {
    Path path = UserPaths.parse(entry, OPTION);
    if (Files.isDirectory(path)) {
      if (list(path, "*").isEmpty()) {
        return List.of(MadeJars.ofFolder(path));
      }
      throw StreamsException.input(
          "%s: %s is a folder of jars. For those, write %s."
              .formatted(OPTION, quote(entry), quote(entry.replaceFirst("/?$", "/*.jar"))));
    }
    if (!Files.exists(path) && entry.contains(".jar,")) {
      throw StreamsException.input(
          OPTION + ": " + quote(entry) + " does not exist. Separate jars with colons, not commas.");
    }
    // A path that exists is meant as it stands, whatever characters it has.
    Path folder = path.getParent();
    if (Files.exists(path) || folder == null || !WILDCARD.matcher(entry).find()) {
      return List.of(UserPaths.existingFile(entry, OPTION));
    }
    int slash = entry.lastIndexOf('/');
    if (!Files.isDirectory(folder) && WILDCARD.matcher(entry.substring(0, slash + 1)).find()) {
      throw StreamsException.input(
          "%s: %s has a glob in a directory name. Only file names may have one: list each folder."
              .formatted(OPTION, quote(entry)));
    }
    List<Path> found =
        Files.isDirectory(folder) ? list(folder, UserPaths.fileName(path)) : List.of();
    if (found.isEmpty()) {
      throw StreamsException.input(
          "%s: %s matches no jar in %s. Check the path, or leave it out."
              .formatted(OPTION, quote(entry), quote(folder)));
    }
    return found;
  }

  /** As with {@code java -cp}, a wildcard finds only jars. As in a shell, no hidden ones. */
  public static List<Path> list(Path folder, String pattern) {
    Glob glob = new Glob(pattern);
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(
              file -> {
                String name = UserPaths.fileName(file);
                return name.toLowerCase(Locale.ROOT).endsWith(".jar")
                    && (pattern.startsWith(".") || !name.startsWith("."))
                    && glob.matches(name)
                    && !Files.isDirectory(file);
              })
          .sorted()
          .toList();
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot list " + quote(folder) + ": " + UserPaths.reason(e) + ". Check the path.", e);
    }
  }
}
