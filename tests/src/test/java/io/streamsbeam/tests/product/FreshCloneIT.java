package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A copy of the sources, built offline from the libraries that this build has already fetched. */
class FreshCloneIT extends ProductTest {
  private static final Path OUR_REPOSITORY = Path.of(System.getProperty("localRepository"));

  @Test
  void theReadmesCommandsBuildAndRunItAndAnotherProjectCanDependOnIt() throws IOException {
    String maven =
        "--offline\n-DnoFlink\n-Dmaven.repo.local=" + repositoryWithoutOurArtifacts() + "\n";
    Path clone = copy(Product.CHECKOUT, "my clone", maven);
    Product user =
        product
            .with("STREAMS_BEAM_CLASS_DATA", "off")
            .with("MAVEN_ARGS", null)
            .with("PATH", System.getProperty("maven.home") + "/bin:" + System.getenv("PATH"));

    Outcome readme = Manual.follow(clone.resolve("README.md"), user, clone);

    assertThat(readme.err()).containsOnlyOnce("Building streams-beam");
    assertThat(readme.out()).startsWith("the: 100\n").contains("PARAMETER", "Stage 1", "sensors");
    assertThat(product.lines("my clone/target/readme-counts"))
        .anyMatch(line -> line.startsWith("beam: "));

    user.startProgram(
            "mvn", "-f", clone, "install", "-pl", "context-local", "-am", "-Dmaven.test.skip")
        .finish()
        .succeeded();
    Path project =
        copy(clone.resolve("tests/src/test/resources/separate-project"), "project", maven);
    Outcome tests = user.startProgram("mvn", "-B", "-f", project, "test").finish().succeeded();
    assertThat(tests.out()).contains("Tests run: 2, Failures: 0, Errors: 0, Skipped: 0");
  }

  /**
   * Links to everything in the build's own repository, which so stays free of what is installed.
   */
  private Path repositoryWithoutOurArtifacts() throws IOException {
    Path repository = product.path("repository");
    link(OUR_REPOSITORY, repository, "io");
    link(OUR_REPOSITORY.resolve("io"), repository.resolve("io"), "streamsbeam");
    return repository;
  }

  private static void link(Path from, Path to, String except) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> children = Files.list(from)) {
      for (Path child : children.filter(path -> !path.endsWith(except)).toList()) {
        Files.createSymbolicLink(to.resolve(child.getFileName()), child);
      }
    }
  }

  private Path copy(Path sources, String name, String mavenArguments) throws IOException {
    Path copy = product.path(name);
    Files.createDirectories(copy.resolve(".mvn"));
    product
        .startProgram(
            "sh",
            "-c",
            "tar -cC \"$0\" --exclude=target --exclude=.git . | tar -xC \"$1\"",
            sources,
            copy)
        .finish()
        .succeeded();
    Files.writeString(copy.resolve(".mvn/maven.config"), mavenArguments);
    return copy;
  }
}
