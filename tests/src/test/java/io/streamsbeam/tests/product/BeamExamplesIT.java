package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Product;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Beam's own WordCount, as it was published and built against an older Beam. */
class BeamExamplesIT extends ProductTest {
  private static final String MAIN = "org.apache.beam.examples.WordCount";

  @Test
  void countsAsDirectRunnerDoesFromTheJarAndFromItsBundle() throws IOException {
    Path jar = Files.copy(JARS.resolve("beam-examples-java.jar"), product.path("examples.jar"));
    // DirectRunner's time grows with the number of different words.
    Files.writeString(
        product.path("text"), "The cat's hat, the café's hat.\n\nA cat; 2 hats!\r\n".repeat(50));
    String input = "--inputFile=text";
    String directClassPath =
        String.join(
            File.pathSeparator,
            jar.toString(),
            Product.INSTALLATION.resolve("com.ibm.streams.beam/impl/lib/*").toString(),
            AppJar.locationOf(org.apache.beam.runners.direct.DirectRunner.class).toString());
    product
        .java(
            "-cp",
            directClassPath,
            MAIN,
            "--runner=DirectRunner",
            "--targetParallelism=1",
            input,
            "--output=direct/counts")
        .succeeded();
    List<String> expected = product.lines("direct/counts");
    assertThat(expected).hasSize(8).contains("hat: 100", "cat: 100");

    submit(jar, "--main-class", MAIN, input, "--output=jar/counts", "--parallelWidths=2")
        .succeeded();
    assertThat(product.lines("jar/counts")).containsExactlyInAnyOrderElementsOf(expected);

    product
        .run(
            "bundle",
            "--jar",
            jar,
            "--main-class",
            MAIN,
            "-o",
            "app.sab",
            input,
            "--output=bundle/counts")
        .succeeded();
    Files.delete(jar);
    product.run("submit", "app.sab").succeeded();
    assertThat(product.lines("bundle/counts")).containsExactlyInAnyOrderElementsOf(expected);

    Files.move(product.path("bundle"), product.path("earlier"));
    product.java("-jar", "app.sab").succeeded();
    assertThat(product.lines("bundle/counts")).containsExactlyInAnyOrderElementsOf(expected);
  }
}
