package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class InspectAndGraphIT extends ProductTest {
  @Test
  void aBundleShowsItsParametersContentsAndTheGraphOfItsJar() throws IOException {
    Files.writeString(product.path("notes.txt"), "12345");
    String widths = "--parallelWidths=2,ExtractWords=3";
    product
        .run(
            "bundle",
            "--jar",
            Product.EXAMPLES_JAR,
            "--main-class",
            "WordCount",
            "-o",
            "app.sab",
            "--output=counts",
            "--jobName=words",
            widths,
            "--filesToStage={\"notes.txt\":\"in/a.txt\"}")
        .succeeded();

    assertThat(product.run("inspect", "app.sab").succeeded().out())
        .contains("words, bounded", "Apache Beam 2.77.0", "streams-beam-examples.jar")
        .containsPattern("inputFile +String +README.md")
        .containsPattern("files/in/a.txt +5 B")
        .doesNotContainPattern("(?m)^output");
    JsonObject json =
        product.run("inspect", "app.sab", "--json").succeeded().json().getAsJsonObject();
    assertThat(json.get("size").getAsLong()).isEqualTo(Files.size(product.path("app.sab")));
    assertThat(json.getAsJsonArray("parameters")).singleElement().asString().contains("inputFile");

    String graph = product.run("graph", "app.sab").succeeded().out();
    assertThat(graph).containsPattern("width 3\n  ExtractWords").contains("<- by key");
    assertThat(
            product
                .run(
                    "graph",
                    "--jar",
                    Product.EXAMPLES_JAR,
                    "--main-class",
                    "WordCount",
                    "--output=counts",
                    widths)
                .succeeded()
                .out())
        .isEqualTo(graph);
    assertThat(product.lines("counts")).isEmpty();

    byte[] bundle = Files.readAllBytes(product.path("app.sab"));
    Files.write(product.path("cut.sab"), Arrays.copyOf(bundle, bundle.length / 2));
    product.run("submit", "cut.sab").refused("cut.sab", "cut short");
    bundle[bundle.length / 2] ^= 1;
    Files.write(product.path("altered.sab"), bundle);
    product.run("inspect", "altered.sab").refused("altered.sab", "damaged");
  }
}
