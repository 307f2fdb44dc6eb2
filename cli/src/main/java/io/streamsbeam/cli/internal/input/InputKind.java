package io.streamsbeam.cli.internal.input;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/** What a command takes in place of {@code --jar}. */
public enum InputKind {
  JAVA,
  MAVEN,
  SQL,
  CLASSES,
  /** A Python script, or Beam YAML. */
  PYTHON;

  /** None for a jar, a bundle, or any other word. */
  public static Optional<InputKind> of(String word) {
    String name = UserText.strip(word).toLowerCase(Locale.ROOT);
    Optional<Path> folder = folder(word);
    if (folder.isPresent()) {
      return Optional.of(Files.exists(folder.get().resolve("pom.xml")) ? MAVEN : CLASSES);
    } else if (name.endsWith(".java")) {
      return Optional.of(JAVA);
    } else if (name.endsWith(".sql")) {
      return Optional.of(SQL);
    } else if (name.matches("(?s).*\\.(py|ya?ml)")) {
      return Optional.of(PYTHON);
    }
    return name.matches("(?s)(.*/)?[^/]*pom[^/]*\\.xml") ? Optional.of(MAVEN) : Optional.empty();
  }

  static Optional<Path> folder(String word) {
    try {
      return Optional.ofNullable(UserText.given(word))
          .map(path -> UserPaths.parse(path, "The folder"))
          .filter(Files::isDirectory);
    } catch (StreamsException noPath) {
      return Optional.empty();
    }
  }
}
