package io.streamsbeam.tests.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Programs;
import io.streamsbeam.tests.kit.Started;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.apache.commons.compress.archivers.examples.Expander;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive for IBM Streams, with stand-ins for its compiler and for the operator's host. */
class BuildArchiveIT {
  @TempDir static Path folder;
  @AutoClose private static Product product;
  private static Path toolkit;

  @BeforeAll
  static void unpackAnArchiveAndCompileTheHost() throws Exception {
    product = new Product(folder);
    product
        .run(
            "bundle",
            "--jar",
            Greeter.install(product),
            "-o",
            "greeter.sab",
            "--buildArchive=build.zip",
            "--endless",
            Greeter.STAGING)
        .succeeded();
    new Expander().expand(folder.resolve("build.zip"), folder);
    toolkit = folder.resolve("StreamsBeamJob");

    List<String> javac = new ArrayList<>(List.of("-proc:none", "-d", folder + "/host"));
    javac.add("src/test/resources/remote/OperatorHost.java");
    try (Stream<Path> api =
        Files.walk(Product.CHECKOUT.resolve("context-bundle/src/operator-api"))) {
      api.filter(Files::isRegularFile).forEach(file -> javac.add(file.toString()));
    }
    ToolProvider compiler = ToolProvider.findFirst("javac").orElseThrow();
    assertThat(compiler.run(System.out, System.err, javac.toArray(String[]::new))).isZero();
  }

  private static Started host(String submissionValues) throws IOException {
    Path values = Files.writeString(Files.createTempFile(folder, "values", ""), submissionValues);
    return product
        .with("PATH", Product.JAVA.getParent() + File.pathSeparator + System.getenv("PATH"))
        .startProgram(
            Product.JAVA,
            "-Djava.io.tmpdir=" + folder,
            "-cp",
            "host",
            "OperatorHost",
            toolkit,
            values);
  }

  @Test
  void makeRunsTheToolsOfStreams() throws IOException {
    Programs.require("make");
    Path install = Files.createDirectories(folder.resolve("IBM Streams/bin")).getParent();
    for (String tool : List.of("spl-make-toolkit", "sc")) {
      Path script = install.resolve("bin").resolve(tool);
      Files.writeString(script, "#!/bin/sh\nprintf '%s|' " + tool + " \"$@\"; echo\n");
      assertThat(script.toFile().setExecutable(true)).isTrue();
    }

    String calls =
        product
            .with("STREAMS_INSTALL", install)
            .startProgram("make", "-s")
            .finish()
            .succeeded()
            .out();

    assertThat(calls.lines())
        .containsExactly(
            "spl-make-toolkit|-i|StreamsBeamJob|",
            "sc|-M|streamsbeam::Main|--no-toolkit-indexing|-t|StreamsBeamJob:"
                + install
                + "/toolkits|--output-directory|output|");
    assertThat(folder.resolve("manifest_tk.txt")).hasContent("StreamsBeamJob");
    assertThat(folder.resolve("main_composite.txt")).hasContent("streamsbeam::Main");
    assertThat(toolkit.resolve("etc/job.sab"))
        .hasSameBinaryContentAs(folder.resolve("greeter.sab"));
  }

  @Test
  void theOperatorIsForJava8AndNoClassOfIbmIsShipped() throws IOException {
    try (ZipFile jar = new ZipFile(toolkit.resolve("impl/lib/operator.jar").toFile());
        ZipFile runner = new ZipFile(Product.TRANSLATION_JAR.toFile())) {
      assertThat(jar.stream())
          .isNotEmpty()
          .allSatisfy(
              entry ->
                  assertThat(ByteBuffer.wrap(jar.getInputStream(entry).readAllBytes()).getShort(6))
                      .isEqualTo((short) 52));
      assertThat(Stream.concat(jar.stream(), runner.stream()))
          .noneMatch(entry -> entry.getName().startsWith("com/ibm/streams/operator"));
    }
  }

  @Test
  void theOperatorRunsTheBundleMirrorsItAndStopsIt() throws Exception {
    Started host =
        host("greeting=Say \"a=b\", \\\\\nstreamsBeamOptions=streamsBeam.jobName=a%26b\n")
            .awaitOutput("(a&b) is running")
            .awaitOutput("Say \"a=b\", \\ Grace (null)")
            .awaitOutput("COUNTER greeter::greeted@Greet = 2")
            .awaitOutput("GAUGE greeter::letters::max@Greet = 5")
            .awaitOutput("GAUGE streamsBeam.state = 1");
    List<ProcessHandle> bundle = host.process().descendants().toList();
    assertThat(bundle).hasSize(1);
    assertThat(bundle.get(0).info().commandLine().orElseThrow()).doesNotContain("a=b");

    assertThat(host.signal("TERM").finish().out()).endsWith("shut down\n");

    await().until(() -> !bundle.get(0).isAlive());
    assertThat(folder).isDirectoryNotContaining("glob:**/streams-beam-job*");
  }

  @Test
  void aFailureStaysReadableInTheOperatorsMetrics() throws Exception {
    Started host = host("greeting=boom\nhostJava=" + Product.JAVA).awaitOutput("state = 3");

    assertThat(host.out())
        .containsPattern("failure.message = 1 .*nobody greets like that")
        .contains("failure.step = 1 Greet");
    assertThat(host.process().isAlive()).isTrue();
    host.signal("TERM").finish();
  }

  @Test
  void aWrongJavaIsAFailureThatNamesTheParameter() throws Exception {
    for (String java : List.of("/no/such/java", "false")) {
      Started host = host("hostJava=" + java).awaitOutput("state = 3");

      assertThat(host.signal("TERM").finish().out()).contains("hostJava must name", "shut down");
    }
  }
}
