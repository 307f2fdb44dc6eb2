package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.product.apps.Echo;
import io.streamsbeam.tests.product.apps.PluginUser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Refusals that need the application to be loaded. The others are tested in the cli module. */
class BadInputIT extends ProductTest {
  private static final int MAJOR_VERSION_OFFSET = 7;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          --parallelWidths=2,Map=x               | Map=x
          --parallelWidth=4                      | Did you mean --parallelWidths?
          --detatch                              | --detach
          --jarsToStage=lib/*.jar                | lib/*.jar
          --filesToStage={"app.jar":"../escape"} | ../escape
          --contextType=LOCL                     | LOCAL
          """)
  void aBadOptionIsRefusedAndLeavesNoFile(String option, String named) throws IOException {
    Path jar = write(AppJar.of(Echo.class), "app.jar");

    Outcome run = submit(jar, "--bundleFile=app.sab", "--jobName=a", option).refused(named);

    assertThat(run.err().lines().filter(line -> !line.startsWith("No --contextType")))
        .hasSizeBetween(1, 2);
    assertThat(folder).isDirectoryNotContaining("glob:**{.sab,/out}*");
  }

  @Test
  void aJarForANewerJavaNamesBothVersions() throws IOException {
    String entry = Echo.class.getName().replace('.', '/') + ".class";
    byte[] classFile = Files.readAllBytes(AppJar.locationOf(Echo.class).resolve(entry));
    classFile[MAJOR_VERSION_OFFSET] = 44 + 77;

    submit(write(AppJar.of(Echo.class).entry(entry, classFile), "a.jar"))
        .refused("needs Java 77", "Java " + Runtime.version().feature(), "JAVA_HOME");
  }

  @Test
  void aMissingClassPointsToJarsToStage() throws IOException {
    submit(write(AppJar.of(PluginUser.class), "a.jar")).refused("apps.Plugin", "--jarsToStage");
  }

  @Test
  void aMisspeltMainClassGetsTheCandidates() {
    submit(Product.EXAMPLES_JAR, "--main-class", "io.streamsbeam.examples.Wordcount")
        .refused("io.streamsbeam.examples.WordCount", "io.streamsbeam.examples.TemperatureSample");
  }
}
