package io.streamsbeam.cli.internal.application;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.NestedJars;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/** The jar given with {@code --jar}, and the name of the class to run. */
record ApplicationJar(Path file, String mainClass) {
  private static final int MOST_CANDIDATES_SHOWN = 100;

  /**
   * Opens the jar and chooses its main class.
   *
   * @param requested the value of {@code --main-class}: a full name, or a simple one that is unique
   */
  static ApplicationJar open(String path, @Nullable String requested) {
    Path file = UserPaths.existingFile(path, "--jar");
    if (file.toString().endsWith(".sab")) {
      throw StreamsException.input(quote(file) + " is a bundle. Give it without --jar.");
    }
    try (JarFile jar = new JarFile(file.toFile(), false)) {
      String name = UserText.given(requested);
      return new ApplicationJar(file, name == null ? fromManifest(jar) : completed(name, jar));
    } catch (IOException e) {
      throw StreamsException.input(
          "--jar: %s is not a jar, or is damaged (%s). Build or copy it again."
              .formatted(quote(file), UserPaths.reason(e)),
          e);
    }
  }

  /** The refusal for a main class that neither this jar nor a staged one has. */
  StreamsException lacksMainClass() {
    try (JarFile jar = new JarFile(file.toFile(), false)) {
      List<String> candidates = MainClasses.in(jar);
      return StreamsException.input(
          "%s has no class %s.%s %s"
              .formatted(
                  quote(file),
                  quote(mainClass),
                  UserChoice.suggestion(mainClass, candidates),
                  choice(candidates)));
    } catch (IOException e) {
      return StreamsException.input("Cannot read " + quote(file) + ": " + UserPaths.reason(e), e);
    }
  }

  private static String fromManifest(JarFile jar) throws IOException {
    Manifest manifest = jar.getManifest();
    String name = manifest == null ? null : NestedJars.mainClass(manifest);
    if (name == null) {
      throw StreamsException.input(
          quote(jar.getName()) + " names no Main-Class. " + choice(MainClasses.in(jar)));
    }
    return name.replace('/', '.');
  }

  private static String completed(String name, JarFile jar) throws IOException {
    if (name.contains(".")
        || jar.getEntry(NestedJars.classesFolder(jar.getManifest()) + name + ".class") != null) {
      return name;
    }
    List<String> matches =
        MainClasses.in(jar).stream().filter(main -> main.endsWith("." + name)).toList();
    if (matches.size() > 1) {
      throw StreamsException.input(quote(name) + " is ambiguous. " + choice(matches));
    }
    return matches.isEmpty() ? name : matches.get(0);
  }

  private static String choice(List<String> candidates) {
    if (candidates.isEmpty()) {
      return "None of its classes has a main method: give the application's own jar.";
    }
    int shown = Math.min(candidates.size(), MOST_CANDIDATES_SHOWN);
    return "Choose with --main-class:\n  "
        + String.join(", ", candidates.subList(0, shown))
        + (shown < candidates.size() ? ", and " + (candidates.size() - shown) + " more" : "");
  }
}
