package io.streamsbeam.tests.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** FileStreamSample and WordCount on streams://, local files and a real Swift. */
class FilesIT {
  private static final String TEXT = "to be\nor not\nto be\n";
  private static final String STAGE = "--filesToStage={\"in.txt\":\"sample/in.txt\"}";

  private Product product;
  private String password;

  @BeforeEach
  void writeInput(@TempDir Path folder) throws IOException {
    product = new Product(folder);
    Files.writeString(product.path("in.txt"), TEXT);
  }

  @AfterEach
  void endJobs() {
    product.close();
  }

  /** Gives the product the variables of the user that {@code .ci/services} made. */
  private void logInToSwift() throws IOException {
    String services = System.getenv("STREAMS_TEST_SERVICES");
    assumeTrue(
        services != null || Product.CI, "STREAMS_TEST_SERVICES is not set: see .ci/services");
    Path settings = Path.of(services, "swift.properties");
    await("Swift").atMost(Started.PATIENCE).until(() -> Files.exists(settings));
    for (String line : Files.readAllLines(settings)) {
      String[] variable = line.split("=", 2);
      product = product.with(variable[0], variable[1]);
      password = variable[0].equals("OS_PASSWORD") ? variable[1] : password;
    }
  }

  private String swift(Object... arguments) {
    return product
        .with("OS_IDENTITY_API_VERSION", 3)
        .startProgram("/usr/bin/swift", arguments)
        .finish()
        .succeeded()
        .out();
  }

  @Test
  void aJobThatCopiesAStagedFileLoadsNoHttpOrMqttClient() throws IOException {
    product
        .with("STREAMS_BEAM_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Xlog:class+load:file=classes.log")
        .run(
            Samples.command(
                "submit",
                "FileStreamSample",
                List.of(),
                STAGE,
                "--input=streams://sample/in.txt",
                "--output=out.txt"))
        .succeeded();

    assertThat(product.path("out.txt")).hasContent(TEXT);
    assertThat(Files.readAllLines(product.path("classes.log")))
        .anyMatch(line -> line.contains("SwiftFileSystemRegistrar"))
        .noneMatch(line -> line.matches(".*shaded\\.(hc|hivemq|io\\.netty)\\..*"));
  }

  @Test
  void aDetachedBundleCountsWordsFromSwiftToSwiftAndStoresNoPassword() throws IOException {
    logInToSwift();
    String container = UUID.randomUUID().toString();
    String root = "swift://" + container + "/";
    swift("upload", container, "in.txt");
    product
        .run(
            Samples.command(
                "bundle",
                "WordCount",
                List.of(),
                "-o",
                "count.sab",
                "--swiftPassword=" + password,
                "--inputFile=" + root + "**.txt",
                "--output=" + root + "counts/part"))
        .succeeded();

    String job = product.run("submit", "count.sab", "--detach").succeeded().out().strip();
    product.run("wait", "--job", job).succeeded();

    swift("download", container, "--output-dir", "fetched");
    assertThat(product.lines("fetched/counts/part"))
        .containsExactlyInAnyOrder("to: 2", "be: 2", "or: 1", "not: 1");
    assertNowhere(password.substring(password.length() - 16));
  }

  @Test
  void aRemoteJobGetsTheLoginOfWhoeverSubmitsIt() throws IOException {
    Product withoutLogin = product;
    logInToSwift();
    String container = UUID.randomUUID().toString();
    swift("post", container);

    product
        .run(
            Samples.command(
                "submit",
                "FileStreamSample",
                Samples.onNewInstance(withoutLogin),
                STAGE,
                "--input=streams://sample/in.txt",
                "--output=swift://" + container + "/dir/é #1.txt"))
        .succeeded();

    assertThat(swift("download", container, "dir/é #1.txt", "--output", "-")).isEqualTo(TEXT);
  }

  /** The end of the password is the part that no format escapes. */
  private void assertNowhere(String secret) throws IOException {
    try (ZipFile bundle = new ZipFile(product.path("count.sab").toFile())) {
      for (ZipEntry entry : Collections.list(bundle.entries())) {
        String content = new String(bundle.getInputStream(entry).readAllBytes(), ISO_8859_1);
        assertThat(content.contains(secret)).as("the password in " + entry).isFalse();
      }
    }
    try (Stream<Path> files = Files.walk(product.home())) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String content = Files.readString(file, ISO_8859_1);
        assertThat(content.contains(secret)).as("the password in " + file).isFalse();
      }
    }
  }
}
