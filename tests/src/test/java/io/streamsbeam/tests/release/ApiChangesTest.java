package io.streamsbeam.tests.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.AppJar;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.apache.beam.sdk.options.PipelineOptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The comparison that guards the public API sees a break, and lets a harmless change pass. */
final class ApiChangesTest {
  private static final Path BEAM = AppJar.locationOf(PipelineOptions.class);
  private static final String SOURCE =
      """
      package io.streamsbeam.sample;
      import org.apache.beam.sdk.options.*;
      public class Api {
        public void send(java.util.List<String> lines) {}
        void hidden() {}
        public enum State { DONE, FAILED }
        public interface Context { void submit(); }
        public interface Options extends PipelineOptions { @Default.Integer(1) int getWidth(); }
      }
      """;

  @TempDir private static Path shared;
  private static List<Path> before;

  @BeforeAll
  static void compileTheEarlierOne() throws IOException {
    before = classPath(shared, SOURCE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sample;       | internal;                  | Api: CLASS_REMOVED
          void send     | void post                  | Api.send: METHOD_REMOVED
          public void   | void                       | Api.send: METHOD_LESS_ACCESSIBLE
          List<String>  | List<Long>                 | Api.send: METHOD_PARAMETER_GENERICS_CHANGED
          public class  | public final class         | Api: CLASS_NOW_NOT_EXTENDABLE
          , FAILED      | ''                         | Api$State.FAILED: FIELD_REMOVED
          void submit() | void submit(); void stop() | Api$Context.stop: METHOD_ADDED_TO_INTERFACE
          Integer(1)    | Integer(2)                 | Api$Options.getWidth: DEFAULT_CHANGED
          """)
  void aBreakIsNamed(String text, String replacement, String expected, @TempDir Path folder)
      throws IOException {
    List<Path> after = classPath(folder, SOURCE.replace(text, replacement));

    assertThat(ApiChanges.between(before, after).breaks())
        .contains("io.streamsbeam.sample." + expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          void hidden    | public void shown
          void submit(); | void submit(); default void stop() {}
          getWidth();    | getWidth(); int getDepth();
          """)
  void anAdditionIsNoBreak(String text, String replacement, @TempDir Path folder)
      throws IOException {
    List<Path> after = classPath(folder, SOURCE.replace(text, replacement));

    assertThat(ApiChanges.between(before, after).breaks()).isEmpty();
  }

  private static List<Path> classPath(Path folder, String source) throws IOException {
    Path file = Files.writeString(folder.resolve("Api.java"), source);
    Path classes = folder.resolve("classes");
    Path jar = folder.resolve("api.jar");
    run("javac", "-proc:none", "-nowarn", "-cp", "" + BEAM, "-d", "" + classes, "" + file);
    run("jar", "-cf", "" + jar, "-C", "" + classes, ".");
    return List.of(jar, BEAM);
  }

  private static void run(String tool, String... arguments) {
    assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }
}
