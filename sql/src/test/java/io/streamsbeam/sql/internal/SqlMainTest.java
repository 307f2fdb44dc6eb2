package io.streamsbeam.sql.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.StreamsException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.beam.sdk.PipelineResult;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scripts on the engine. In them, {@code $} stands for a folder, and each line is a statement. */
class SqlMainTest {
  private static final String ORDERS =
      "CREATE EXTERNAL TABLE orders (shop VARCHAR, n INT) TYPE text LOCATION '$/orders.csv' TBLPROPERTIES '{\"header\":true}'\n";

  @TempDir Path folder;

  @BeforeEach
  void writeOrders() throws IOException {
    Files.writeString(
        folder.resolve("orders.csv"), "\ufeffshop,n\r\nZoë,3\r\n\"a,b\",\r\nZoë,4\r\nx\ty,9\r\n");
  }

  @Test
  void aQueryPrintsJustItsColumnsUnderTheirNamesAndInItsOrder() {
    assertThat(
            run(
                ORDERS
                    + "SELECT shop AS n, n AS shop FROM orders ORDER BY COALESCE(orders.n, 0) DESC LIMIT 9"))
        .containsExactly(
            "n         shop", "x\\u0009y  9", "Zoë       4", "Zoë       3", "a,b       NULL");
  }

  @Test
  void aNullKeyMatchesNothing() {
    String join =
        "SELECT '%1$s' AS kind, a.shop, b.shop FROM (SELECT n, shop FROM orders WHERE shop = 'a,b' OR n = 3) a %1$s JOIN (SELECT shop, n FROM orders WHERE shop = 'a,b' OR n = 3) b ON a.n = b.n UNION ALL ";
    String query =
        join.formatted("INNER")
            + join.formatted("LEFT ")
            + join.formatted("RIGHT")
            + join.formatted("FULL ")
            + "SELECT 'in   ', shop, shop FROM orders WHERE shop <> 'Zoë' AND n IN (SELECT n FROM orders)";

    assertThat(run(ORDERS + query))
        .map(line -> line.replaceAll(" +", " "))
        .containsExactlyInAnyOrder(
            "kind shop shop0",
            "INNER Zoë Zoë",
            "LEFT Zoë Zoë",
            "LEFT a,b NULL",
            "RIGHT Zoë Zoë",
            "RIGHT NULL a,b",
            "FULL Zoë Zoë",
            "FULL a,b NULL",
            "FULL NULL a,b",
            "in x\\u0009y x\\u0009y");
  }

  @Test
  void aNullInANestedKeyMatchesNothing() throws IOException {
    Files.writeString(
        folder.resolve("n"), "{\"id\":1,\"r\":{\"k\":null}}\n{\"id\":2,\"r\":{\"k\":7}}\n");
    String script =
        """
    CREATE EXTERNAL TABLE t (id INT, r ROW<k INT>) TYPE text LOCATION '$/n' TBLPROPERTIES '{"format":"json"}'
    SELECT a.id FROM t a JOIN t b ON a.r.k = b.r.k""";

    assertThat(run(script)).containsExactly("id", "2");
  }

  @Test
  void aSetOperationComparesTheColumnsThatAreNotSelectedToo() {
    String query =
        "SELECT shop FROM (SELECT * FROM orders WHERE n = 3 EXCEPT ALL SELECT * FROM orders WHERE n = 4)";

    assertThat(run(ORDERS + query)).containsExactly("shop", "Zoë");
  }

  @Test
  void rowsThatCannotBePrintedFailTheJob() {
    PrintStream closed = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
    closed.close();

    assertThatThrownBy(() -> run(closed, "SELECT 1", "--rowFormat=json"))
        .hasMessageContaining("closed or full");
  }

  @Test
  void whatIsInsertedIsReadBackWhole() throws IOException {
    String script =
        ORDERS
            + """
            CREATE EXTERNAL TABLE j (shop VARCHAR, n INT) TYPE text LOCATION '$/j' TBLPROPERTIES '{"format":"json"}'
            CREATE EXTERNAL TABLE js (shop VARCHAR, n INT) TYPE text LOCATION '$/j*' TBLPROPERTIES '{"format":"json"}'
            CREATE EXTERNAL TABLE c (who VARCHAR, n INT) TYPE text LOCATION '$/c' TBLPROPERTIES '{"header":true}'
            INSERT INTO j SELECT * FROM orders
            INSERT INTO c SELECT * FROM orders WHERE n IS NULL
            SELECT shop AS who, n FROM js""";

    assertThat(run(script, "--rowFormat=json"))
        .containsExactlyInAnyOrder(
            "{\"who\":\"Zoë\",\"n\":3}",
            "{\"who\":\"Zoë\",\"n\":4}",
            "{\"who\":\"a,b\",\"n\":null}",
            "{\"who\":\"x\\ty\",\"n\":9}");
    assertThat(folder.resolve("c-00000-of-00001")).hasContent("who,n\n\"a,b\",\n");
    assertThatThrownBy(() -> run(script, "--singleJob"))
        .hasMessageContainingAll("line 7", "line 5", "second job");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      SELECT shop FORM orders | line 2, column 18: Encountered "orders"
      SELECT nope FROM orders | line 2, column 8: Column 'nope' not found
      SELECT * FROM nowhere | 'nowhere' not found
      SELECT 1;SELECT 2 | line 2: Only the last statement
      SET runner = 'x' | line 2: Give pipeline options on the command line
      DELETE FROM orders | line 2: A script takes
      CREATE EXTERNAL TABLE t (a INT) TYPE text LOCATION 't' | line 2: The script ends without
      CREATE EXTERNAL TABLE t (a INT) TYPE text;SELECT * FROM t | needs a LOCATION
      CREATE EXTERNAL TABLE t (a INT) TYPE nope;SELECT * FROM t | nope
      INSERT INTO orders VALUES ('a', 1);INSERT INTO orders VALUES ('b', 2) | line 3: This INSERT would replace
      INSERT INTO orders VALUES ('a', 1);SELECT * FROM orders | line 3: Line 2 writes files
      SELECT * FROM orders a, orders b | line 2: CROSS JOIN
      """)
  void aMistakeNamesItsLineAndNothingRuns(String statements, String message) {
    assertThatThrownBy(() -> run(ORDERS + statements.replace(';', '\n')))
        .isInstanceOf(StreamsException.class)
        .hasMessageStartingWith("q.sql, line ")
        .hasMessageContaining(message);
    assertThat(folder.toFile().list()).containsExactly("orders.csv");
  }

  private List<String> run(String script, String... options) {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    run(new PrintStream(printed, true, UTF_8), script, options);
    return printed.toString(UTF_8).lines().toList();
  }

  private void run(PrintStream printed, String script, String... options) {
    List<ScriptStatement> statements = new ArrayList<>();
    for (String line : script.replace("$", folder.toString()).split("\n", -1)) {
      statements.add(new ScriptStatement("q.sql", "\n".repeat(statements.size()) + line));
    }
    Stream<String> common =
        Stream.of("--runner=StreamsRunner", "--contextType=LOCAL", "--parallelWidths=3");
    PrintStream out = System.out;
    System.setOut(printed);
    try {
      PipelineResult job =
          SqlMain.run(statements, Stream.concat(common, Stream.of(options)).toArray(String[]::new));
      assertThat(job.waitUntilFinish()).isEqualTo(PipelineResult.State.DONE);
    } finally {
      System.setOut(out);
    }
  }
}
