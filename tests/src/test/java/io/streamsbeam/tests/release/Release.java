package io.streamsbeam.tests.release;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Programs;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** The released commit, built from the repository's history and kept until {@code mvn clean}. */
record Release(Path checkout) {
  private static final String COMMIT = "8a19e93bfde2c0e67393603dbedd7db747b5d675";

  /** Where the build lists, in each module, what that module's users compile against. */
  static final String CLASS_PATH_FILE = "target/class-path";

  /** Skips the test if the history lacks the commit, as that of a shallow clone does. */
  static Release build() throws IOException {
    Path folder = Files.createDirectories(Product.CHECKOUT.resolve("tests/target/release"));
    Path checkout = folder.resolve(COMMIT);
    Path stamp = checkout.resolve("built");
    try (Product shell = new Product(folder);
        FileChannel lock = FileChannel.open(folder.resolve("lock"), CREATE, WRITE)) {
      // Each test class has a JVM of its own, and the first builds for all.
      lock.lock();
      if (!Files.exists(stamp)) {
        unpack(shell, checkout);
        compile(shell, checkout);
        Files.createFile(stamp);
      }
    }
    return new Release(checkout);
  }

  Path installation() {
    return checkout.resolve("packaging/target/streams-beam");
  }

  /** Runs the release's {@code streams-beam} in the folders of today's product. */
  Outcome run(Product product, Object... arguments) {
    return product
        .with("STREAMS_BEAM_CLASS_DATA", "off")
        .startProgram(installation().resolve("bin/streams-beam"), arguments)
        .finish()
        .succeeded();
  }

  private static void unpack(Product shell, Path checkout) throws IOException {
    Path git = Programs.require("git");
    Outcome found =
        shell.startProgram(git, "-C", Product.CHECKOUT, "cat-file", "-e", COMMIT).finish();
    assumeTrue(found.status() == 0, "The repository's history lacks the released commit " + COMMIT);

    Path archive = shell.path("sources.tar");
    shell
        .startProgram(git, "-C", Product.CHECKOUT, "archive", "-o", archive, COMMIT)
        .finish()
        .succeeded();
    shell
        .startProgram("tar", "-xf", archive, "-C", Files.createDirectories(checkout))
        .finish()
        .succeeded();
  }

  /** Not offline: the release keeps its libraries' versions when today's build moves on. */
  private static void compile(Product shell, Path checkout) {
    shell
        .with("MAVEN_ARGS", null)
        .startProgram(
            Path.of(System.getProperty("maven.home"), "bin", "mvn"),
            "--batch-mode",
            "--quiet",
            "--file",
            checkout,
            "--projects=packaging",
            "--also-make",
            "-Dmaven.repo.local=" + System.getProperty("localRepository"),
            "-Dquick",
            "-DnoFlink",
            "-Dmaven.test.skip",
            "package",
            "dependency:build-classpath",
            "-Dmdep.outputFile=" + CLASS_PATH_FILE,
            "-DincludeScope=compile")
        .finish(Duration.ofMinutes(15))
        .succeeded();
  }
}
