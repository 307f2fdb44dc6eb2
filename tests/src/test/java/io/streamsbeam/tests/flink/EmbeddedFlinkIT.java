package io.streamsbeam.tests.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The FLINK context without a cluster. */
class EmbeddedFlinkIT {
  private Product product;
  private Path jar;

  @BeforeEach
  void openProduct(@TempDir Path folder) throws IOException {
    Path programs = StandInDocker.writeTo(folder.resolve("programs"));
    product =
        new Product(folder).with("PATH", programs + File.pathSeparator + System.getenv("PATH"));
    jar = AppJar.of(CountApp.class).writeTo(product.path("count.jar"));
  }

  @AfterEach
  void closeProduct() {
    product.close();
  }

  private Outcome count(String words, String... options) throws IOException {
    Files.writeString(product.path("words.txt"), words);
    List<Object> arguments = new ArrayList<>(List.of("submit", "--jar", jar, "--output=counts"));
    arguments.add("--filesToStage={\"words.txt\":\"in/words.txt\"}");
    arguments.addAll(List.of(options));
    return product.run(arguments.toArray());
  }

  @Test
  void aJobWithANewerJacksonRunsWithOneWarningForWhatCannotCarryOver() throws IOException {
    String jackson =
        "--jarsToStage=" + Product.CHECKOUT.resolve("tests/target/applications/jackson-*.jar");
    Outcome outcome = count("a b a", "--contextType=FLINK", "--parallelWidths=2,Read=1", jackson);

    assertThat(outcome.succeeded().err()).containsOnlyOnce("Flink cannot honour");
    assertThat(product.lines("counts")).containsExactlyInAnyOrder("KV{a, 2}", "KV{b, 1}");
  }

  @Test
  void aFailureNamesTheStepAndTheUsersFrames() throws IOException {
    Outcome outcome = count("poison", "--contextType=FLINK");

    assertThat(outcome.exitedWith(1).err())
        .contains("Split words", "cannot split poison", "CountApp$Split.process")
        .doesNotContain("org.apache.flink", "Flink restarts");
  }

  @Test
  void aJobWithFlinksOwnConfigurationIsRestoredExactlyAndCannotBeDrained() throws IOException {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    // A range, since another process may take the port meanwhile.
    int last = Math.min(port + 9, 65535);
    Files.writeString(
        product.path("config.yaml"),
        "execution.checkpointing.interval: 200ms\nrest.bind-port: %d-%d\n".formatted(port, last));
    Path restore = AppJar.of(RestoreApp.class).writeTo(product.path("restore.jar"));

    Started job =
        product
            .start(
                "submit",
                "--jar",
                restore,
                "--contextType=FLINK",
                "--flinkConfDir=.",
                "--jobName=r")
            .awaitOutput("Flink restarts the job")
            .awaitOutput("restored ");
    product.run("cancel", "--job", "r", "--drain").refused("cannot drain");
    product.run("cancel", "--job", "r").succeeded();
    Outcome outcome = job.finish();

    assertThat(outcome.out().lines()).isNotEmpty().allMatch(l -> l.matches("restored (\\d+) \\1"));
    assertThat(outcome.err())
        .containsOnlyOnce("Flink restarts the job")
        .contains("in step 'Tally", "IllegalStateException: just once");
    try (Stream<Path> folders = Files.list(product.home().resolve("remote-jobs"))) {
      String record = Files.readString(folders.findFirst().orElseThrow().resolve("job.json"));
      assertThat(IntStream.rangeClosed(port, last))
          .anyMatch(bound -> record.contains("\"127.0.0.1:" + bound + "\""));
    }
  }

  @Test
  void withoutADockerEngineTheJobFailsAndSaysSo() throws IOException {
    Outcome outcome = count("a", "--environment_type=DOCKER", "--environment_config=no/engine");

    assertThat(outcome.exitedWith(1).err())
        .contains("Docker cannot run 'no/engine'", "Cannot connect to the Docker daemon");
  }

  @Test
  void detachNeedsACluster() throws IOException {
    count("a", "--contextType=FLINK", "--detach").refused("--detach needs a cluster");
  }

  @Test
  void noJarOfFlinksOrGoogleCloudsIsWhereOtherContextsLook() throws IOException {
    Path toolkit = Product.INSTALLATION.resolve("com.ibm.streams.beam");
    try (Stream<Path> files = Files.walk(toolkit)) {
      assertThat(
              files.filter(Files::isRegularFile).map(file -> toolkit.relativize(file).toString()))
          .noneMatch(file -> file.matches(".*(google|gcp|gcs|conscrypt).*"))
          .filteredOn(file -> file.contains("flink"))
          .isNotEmpty()
          .allMatch(file -> file.startsWith("contexts/flink/"));
    }
  }
}
