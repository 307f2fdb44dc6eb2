package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Programs;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ExamplesIT extends ProductTest {
  @BeforeEach
  void layOutTheTopFolder() throws IOException {
    Programs.require("jq");
    Files.createSymbolicLink(product.path("examples"), Product.INSTALLATION.resolve("examples"));
    Files.copy(Product.INSTALLATION.resolve("LICENSE"), product.path("LICENSE"));
  }

  @Test
  void theCommandsOfTheReadmeRunEverySample() throws IOException {
    Outcome run = Manual.follow(product.path("examples/README.md"), product, folder);

    assertThat(product.lines("target/plain-words"))
        .containsExactlyInAnyOrderElementsOf(product.lines("target/licence-words"));
    assertThat(run.out())
        .contains("license: 35", "from greeter", "counted 1589 words")
        .containsPattern("bad.total +6\n")
        .containsPattern("good.device_3 +38 readings");
  }

  @Test
  void theCiScriptFailsWhenTheMetricFallsShort() throws IOException {
    Files.writeString(product.path("short.txt"), "three small words");

    Outcome run =
        product
            .with("STREAMS_RUNNER_HOME", Product.INSTALLATION)
            .startProgram(product.path("examples/bin/ci-check.sh"), "short.txt", 4)
            .finish();

    assertThat(run.exitedWith(1).out()).contains("counted 3 words");
  }
}
