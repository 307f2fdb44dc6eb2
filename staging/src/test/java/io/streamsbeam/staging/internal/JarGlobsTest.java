package io.streamsbeam.staging.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.base.kit.Fuzz;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JarGlobsTest {
  @TempDir Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    Files.createDirectories(folder.resolve("my [lib]"));
    for (String name :
        List.of(
            "app.jar",
            "my [lib]/b.jar",
            "my [lib]/a.jar",
            "my [lib]/notes.txt",
            "my [lib]/._a.jar")) {
      Files.createFile(folder.resolve(name));
    }
  }

  private List<Path> expand(String list) {
    return JarGlobs.expand(list.replace("$", folder.toString()));
  }

  @Test
  void keepsTheOrderGivenAndFindsOnlyJars() {
    assertThat(expand("$/my [lib]/b.jar: $/app.jar ::$/my [lib]/*"))
        .extracting(jar -> jar.getFileName().toString())
        .containsExactly("b.jar", "app.jar", "a.jar");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "$/x*.jar|matches no jar",
        "$/**/*.jar|glob in a directory name",
        "$/*/a.jar|glob in a directory name",
        "$/none.jar|does not exist",
        "$/app.jar,$/b.jar|colons, not commas",
        "$|is a folder"
      })
  void refusesByName(String list, String message) {
    assertThatThrownBy(() -> expand(list)).hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void readsAListFromAFile(String encoding) throws IOException {
    String list =
        "\ufeff# jars\r\n\"$/my [lib]/b.jar\" \r\n\r\n$/app.jar:$/parent.pom:$/my [lib]/*\r\n";
    Path file = folder.resolve("class path.txt");
    Files.writeString(file, list.replace("$", folder.toString()), Charset.forName(encoding));

    assertThat(expand("@" + file))
        .extracting(jar -> jar.getFileName().toString())
        .containsExactly("b.jar", "app.jar", "a.jar");

    Files.writeString(file, "\n" + folder.resolve("none.jar"));
    assertThatThrownBy(() -> expand("@" + file)).hasMessageContainingAll("none.jar", "Line 2");
  }

  @Test
  void anyTextExpandsOrGetsOurMessage() {
    Fuzz.pieces(
        text -> expand("$/" + text),
        "*",
        "?",
        "[",
        "]",
        "{",
        "}",
        ",",
        "\\",
        "/",
        "app",
        ".jar",
        ":$/",
        "\0",
        "é",
        "%s");
  }
}
