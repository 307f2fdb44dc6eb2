package io.streamsbeam.base.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UserTextTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsEveryUnicodeEncodingWithAndWithoutAMark(String encoding) throws IOException {
    for (String mark : List.of("", "\uFEFF")) {
      Path file =
          Files.write(
              folder.resolve("f"),
              (mark + "sécret  \r\nrest\r\n").getBytes(Charset.forName(encoding)));
      assertThat(UserText.read(file, "the file")).isEqualTo("sécret  \nrest\n");
      assertThat(UserText.firstLine(file, "the file")).isEqualTo("sécret");
    }
  }

  @Test
  void namesTheEncodingOfALegacyFileAsTheCause() {
    byte[] latin1 = "sécret".getBytes(StandardCharsets.ISO_8859_1);
    assertThatThrownBy(() -> UserText.decode(latin1, "the file")).hasMessageContaining("UTF-8");
  }

  @Test
  void splitsWordsOutsideQuotes() {
    assertThat(UserText.words(" -Xmx1g  -Da='b c' ", "x")).containsExactly("-Xmx1g", "-Da=b c");
    assertThatThrownBy(() -> UserText.words("'open", "--x")).hasMessageContaining("Close it");
  }

  @Test
  void choosesInAnyLetterCaseAndSuggests() {
    List<String> names = List.of("LOCAL", "ANALYTICS_SERVICE");
    assertThat(UserChoice.parse(" analytics-Service\n", names, "--x"))
        .isEqualTo("ANALYTICS_SERVICE");
    assertThatThrownBy(() -> UserChoice.parse("locl", names, "--x"))
        .hasMessageContaining("Did you mean LOCAL?");
  }

  @Test
  void restoresAccentsThatTheCLocaleDamaged() {
    byte[] commandLine = "java\0--input=/tmp/café.txt\0".getBytes(StandardCharsets.UTF_8);
    assertThat(TypedArguments.restore("/tmp/caf\uFFFD\uFFFD.txt", commandLine))
        .isEqualTo("/tmp/café.txt");
  }
}
