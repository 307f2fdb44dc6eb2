package io.streamsbeam.base.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UserJsonTest {
  @TempDir Path folder;

  @Test
  void anOptionIsJsonOrAFileThatHoldsIt() throws IOException {
    Path file =
        Files.writeString(folder.resolve("a b.json"), "{\"k\":\"v\"}\r\n", StandardCharsets.UTF_16);
    for (String value : List.of(" {\"k\": \"v\"}\n", file.toString(), "@" + file)) {
      assertThat(UserJson.option(value, "--x").toString()).isEqualTo("{\"k\":\"v\"}");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{/a/b:c}|single quotes",
        "a:b,c:d|single quotes",
        "{\"k\":1,\"k\":2}|repeats the key 'k'",
        "{\"k\":“v”}|curly quotes",
        "{\"k\":\"v\"|ends too early",
        "[]|one JSON object",
        "nothing.json|there is no file"
      })
  void namesTheCause(String value, String message) {
    assertThatThrownBy(() -> UserJson.option(value, "--x"))
        .isInstanceOf(StreamsException.class)
        .hasMessageContaining(message);
  }

  @Test
  void refusesWhatIsPastALimit() {
    assertThatThrownBy(() -> UserJson.parse("{\"k\":" + "[".repeat(100_000), "x"))
        .hasMessageContaining("64 levels");
    assertThatThrownBy(() -> UserJson.parse("{\"k\":[" + "1,".repeat(300_000) + "1]}", "x"))
        .hasMessageContaining("limit of 200000");
    assertThatThrownBy(() -> UserJson.parse(" ".repeat(5 << 20), "x"))
        .hasMessageContaining("4 MiB");
  }
}
