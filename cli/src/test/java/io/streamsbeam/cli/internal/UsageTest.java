package io.streamsbeam.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the tool says before it loads any application. */
class UsageTest {
  @TempDir Path folder;

  private ToolRun run(String line) {
    return ToolRun.of(
        Map.of("STREAMS_BEAM_HOME", folder.toString()),
        line.replace("DIR", folder.toString()).split(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          sumbit                                     | Did you mean submit?
          help sumbit                                | Did you mean submit?
          logs                                       | Name the job
          logs 1 --job 2                             | Name one job
          submit                                     | Name a jar with --jar, or a bundle
          submit --jar DIR/missing.jar               | missing.jar
          submit --jar DIR/text.jar                  | is not a jar, or is damaged
          submit --jar DIR/empty.jar                 | None of its classes has a main method
          submit DIR/empty.jar                       | Put --jar before it
          submit --jar DIR/text.sab                  | Give it without --jar
          submit DIR/text.sab                        | text.sab
          submit DIR/text.sab -- argument            | -P name=value
          submit --jar DIR/empty.jar -P a=b          | are for bundles
          submit --jar DIR/empty.jar --detach --wait | exclude each other
          submit --jar DIR/empty.jar stray           | Unexpected argument 'stray'
          bundle --jar DIR/empty.jar --contextType=x | belongs to no context
          graph DIR/text.sab --format svg            | svg
          graph DIR/text.sab --parallelWidths=2      | Leave out --parallelWidths
          inspect DIR/empty.jar                      | is not a streams-beam bundle
          --help=StreamsPipelineOption               | StreamsPipelineOptions
          """)
  void badUsageGetsStatusTwoAndALineOrTwo(String line, String message) throws IOException {
    Files.writeString(folder.resolve("text.jar"), "not a jar");
    Files.writeString(folder.resolve("text.sab"), "not a bundle");
    new JarOutputStream(Files.newOutputStream(folder.resolve("empty.jar"))).close();

    ToolRun run = run(line);

    assertThat(run.status()).as(run.err()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).startsWith("error: ").contains(message);
    assertThat(run.err().lines()).hasSizeBetween(1, 2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"submit --jar a.jar", "submit a.sab", "jobs"})
  void aValueThatLacksItsEqualsSignIsNotRepeated(String command) {
    ToolRun run = run(command + " --userPassword hunter2");

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("--userPassword=VALUE").doesNotContain("hunter2");
  }

  @Test
  void everyCommandsHelpHasExamples() {
    assertThat(Subcommands.neededFor(List.of()))
        .isNotEmpty()
        .allSatisfy(
            command -> assertThat(run(command.name() + " --help").out()).contains("Examples:"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "submit --help",
        "help submit",
        "bundle --help",
        "--help=StreamsPipelineOptions",
        "completion"
      })
  void pipelineOptionsAreListedBy(String line) {
    assertThat(run(line).out()).contains("--parallelWidths", "--jarsToStage", "--restUrl");
  }
}
