package io.streamsbeam.tests.kit;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Programs that only some tests need. {@code .ci/run} installs them. */
public final class Programs {
  private Programs() {}

  /** The program on {@code PATH}. Without it the test is skipped, or in CI fails. */
  public static Path require(String name) {
    Optional<Path> found =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(found.isPresent() || Product.CI, name + " is not installed");
    return found.orElseThrow(() -> new AssertionError(name + " is not installed"));
  }
}
