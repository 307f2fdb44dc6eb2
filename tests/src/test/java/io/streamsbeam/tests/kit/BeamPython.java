package io.streamsbeam.tests.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * A Python that has Beam and pytest: that of {@code BEAM_PYTHON}, or else the one on {@code PATH}.
 */
public final class BeamPython {
  private BeamPython() {}

  /** Without it the test is skipped, or in CI fails. */
  public static Path require() throws IOException, InterruptedException {
    String named = System.getenv("BEAM_PYTHON");
    Path python = named == null ? Programs.require("python3") : Path.of(named);
    String probe =
        "import importlib.util as u, sys; sys.exit(not (u.find_spec('apache_beam') and u.find_spec('pytest')))";
    boolean found = new ProcessBuilder(python.toString(), "-c", probe).start().waitFor() == 0;
    assumeTrue(found || Product.CI, python + " lacks apache-beam or pytest");
    assertThat(found).as("%s has apache-beam and pytest", python).isTrue();
    return python;
  }

  /** The product with that Python first on {@code PATH}, and the test scripts in its folder. */
  public static Product in(Path folder) throws IOException, InterruptedException {
    Path python = require();
    try (Stream<Path> scripts =
        Files.list(Product.CHECKOUT.resolve("tests/src/test/resources/python"))) {
      for (Path script : scripts.filter(Files::isRegularFile).toList()) {
        Files.copy(script, folder.resolve(script.getFileName()));
      }
    }
    return new Product(folder)
        .with("PATH", python.getParent() + File.pathSeparator + System.getenv("PATH"));
  }
}
