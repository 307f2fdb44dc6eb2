package io.streamsbeam.cli.internal.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SqlScriptTest {
  private static final Path FILE = Path.of("q.sql");

  @Test
  void eachStatementKeepsItsLineAndColumn() {
    SqlScript script =
        SqlScript.parse(FILE, "-- it's; here\nA ';--''x' /* ;\n' */ b; ;C `;`\n;\n// end");

    assertThat(script.statements())
        .containsExactly("\nA ';--''x'     \n     b", "\n\n         C `;`\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void isReadAsPeopleSaveIt(String encoding, @TempDir Path folder) throws IOException {
    String text = "\ufeff-- a\r\nselect\u00a0'é'\r\n;\r\n\u001a";
    SqlScript script =
        SqlScript.read(Files.writeString(folder.resolve("Q.SQL"), text, Charset.forName(encoding)));

    assertThat(script.statements()).containsExactly("\nselect 'é'\n");
    assertThat(script.endsWithQuery()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      SELECT 1;$SELECT 'a | q.sql, line 2: The ' is never closed
      $$/* a | line 3: The /* is never closed
      SELECT ‘a’ | line 1: ‘ is a typographic quote
      -- nothing$; | holds no statement
      """)
  void refusesByLine(String text, String message) {
    assertThatThrownBy(() -> SqlScript.parse(FILE, text.replace('$', '\n')))
        .hasMessageContaining(message);
  }

  @Test
  void knowsTheConnectorsOfItsTables() {
    SqlScript script =
        SqlScript.parse(
            FILE,
            "CREATE t type 'Parquet' LOCATION 's3://b/'; -- TYPE kafka\nINSERT INTO t SELECT 1");

    assertThat(script.needs()).containsExactly("sql", "parquet", "s3");
    assertThat(script.endsWithQuery()).isFalse();
  }

  @Test
  void anyTextIsRefusedOrKeepsItsWordsInPlace() {
    List<String> pieces = List.of("x", "x", " ", "\n", "\n", ";", "'", "`", "--", "/*", "*/");
    Random random = new Random(1);
    for (int run = 0; run < 3000; run++) {
      String text =
          String.join("", random.ints(14, 0, pieces.size()).mapToObj(pieces::get).toList());
      String[] lines = text.split("\n", -1);
      try {
        for (String statement : SqlScript.parse(FILE, text).statements()) {
          String[] kept = statement.split("\n", -1);
          for (int line = 0; line < kept.length; line++) {
            for (int column = 0; column < kept[line].length(); column++) {
              assertThat(kept[line].charAt(column)).as(text).isIn(' ', lines[line].charAt(column));
            }
          }
        }
      } catch (StreamsException refused) {
        assertThat(refused).hasMessageContaining("q.sql");
      }
    }
  }
}
