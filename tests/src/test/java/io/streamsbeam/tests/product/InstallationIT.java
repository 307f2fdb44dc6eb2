package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Programs;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The archive, unpacked read-only under a path with spaces, and started through a link. */
class InstallationIT extends ProductTest {
  @TempDir static Path place;
  private static Path installation;
  private static Path link;

  @BeforeAll
  static void unpack() throws IOException {
    Path parent = Files.createDirectory(place.resolve("my tööls"));
    try (Product shell = new Product(place);
        var archives = Files.newDirectoryStream(Product.INSTALLATION.getParent(), "*.tar.gz")) {
      shell
          .startProgram("tar", "-xzf", archives.iterator().next(), "-C", parent)
          .finish()
          .succeeded();
      try (Stream<Path> top = Files.list(parent)) {
        List<Path> folders = top.toList();
        assertThat(folders).hasSize(1);
        installation = folders.get(0);
      }
      shell.startProgram("chmod", "-R", "a-w", installation).finish().succeeded();
    }
    link = Files.createSymbolicLink(place.resolve("sb"), installation.resolve("bin/streams-beam"));
  }

  @AfterAll
  static void allowDeletion() {
    try (Product shell = new Product(place)) {
      shell.startProgram("chmod", "-R", "u+w", installation).finish().succeeded();
    }
  }

  @Test
  void holdsTheLicenceNoticesExamplesAndManual() {
    assertThat(installation.resolve("LICENSE")).content().contains("Apache License");
    assertThat(installation.resolve("THIRD-PARTY-NOTICES.txt"))
        .content()
        .contains("beam-sdks-java-core", "picocli");
    assertThat(installation.resolve("examples/README.md")).exists();
    assertThat(installation.resolve("README.md")).content().doesNotContain("examples/target");
    assertThat(
            installation.resolve("examples/src/main/java/io/streamsbeam/examples/WordCount.java"))
        .exists();
    assertThat(installation.resolve("man/streams-beam-submit.1")).exists();
  }

  @Test
  void twoFirstRunsAtOnceMakeOneArchiveWhichLaterRunsUse() throws IOException {
    Path cache = product.path("a cache/streams-beam");
    Product user =
        product.with("XDG_CACHE_HOME", cache.getParent()).with("STREAMS_BEAM_CLASS_DATA", "wait");
    Map<Path, FileTime> before = modificationTimes();

    List.of(countWords(user, "first"), countWords(user, "second"))
        .forEach(run -> run.finish().succeeded());

    assertThat(product.lines("first"))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(product.lines("second"));
    assertThat(cache.toFile().list())
        .extracting(name -> name.replaceFirst(".*\\.", ""))
        .containsExactlyInAnyOrder("jsa", "runtime");
    user.with("STREAMS_BEAM_JAVA_OPTS", "-Xlog:class+load:file=loaded.txt")
        .startProgram(link, "--help=StreamsPipelineOptions")
        .finish()
        .succeeded();
    // Java 17 archives no jar's classes from a path with spaces. Its own archive lacks this one.
    assertThat(Files.readAllLines(product.path("loaded.txt")))
        .filteredOn(line -> line.contains(" java.beans.Introspector "))
        .singleElement()
        .asString()
        .endsWith("source: shared objects file");
    assertThat(modificationTimes()).as("root could write, and must not").isEqualTo(before);

    String ownJvm = "--jvmOptions=-Xlog:class+load:file=job.txt";
    countWords(user, "third", ownJvm).finish().succeeded();
    assertThat(product.lines("third")).containsExactlyInAnyOrderElementsOf(product.lines("first"));
    assertThat(product.path("job.txt"))
        .content()
        .contains(" java.beans.Introspector source: shared objects file");

    Path archive = cache.resolve(cache.toFile().list((folder, name) -> name.endsWith(".jsa"))[0]);
    Files.delete(archive);
    Files.writeString(archive, "damaged");
    assertThat(user.startProgram(link, "--version").finish().succeeded().out())
        .matches("streams-beam \\d.*\n");
  }

  @Test
  void runsQuietlyOnTheNewestJavaAndWithoutAUsableCache() throws IOException {
    Optional<Path> newest = Jdks.newerThanOurs();
    assumeTrue(newest.isPresent(), "No newer JDK is installed");
    Product user =
        product
            .with("JAVA_HOME", newest.get())
            .with("XDG_CACHE_HOME", Files.createFile(product.path("not a folder")))
            .with("STREAMS_BEAM_CLASS_DATA", "wait");

    Outcome run = countWords(user, "counts").finish().succeeded();

    assertThat(run.out()).isEmpty();
    assertThat(run.err()).doesNotContainIgnoringCase("warning");
    assertThat(product.lines("counts")).contains("apache: 6");
  }

  @Test
  void runsAScriptWithTheConnectorsThatItNeedsAndRemembersTheirJars() throws IOException {
    Files.writeString(product.path("orders.csv"), "a,1\nZoë,5\na,2\nb,2\n");
    Product user = product.with("STREAMS_BEAM_CLASS_DATA", "off");

    Outcome run =
        user.startProgram(link, "submit", product.input("totals.sql")).finish().succeeded();

    assertThat(run.out()).isEqualTo("best  total\nZoë   5\na     3\n");
    assertThat(run.err()).doesNotContain("WARN");
    assertThat(product.home().resolve("cache/dependencies")).isNotEmptyDirectory();
  }

  @Test
  void saysSoWhenJavaIsMissingOrOld() throws IOException {
    Path tools = Files.createDirectory(product.path("tools"));
    Product user = product.with("JAVA_HOME", null).with("PATH", tools);
    product.startProgram("sh", "-c", "ln -s \"$(command -v readlink)\" tools").finish().succeeded();
    user.startProgram(link, "--version").finish().refused("No Java was found", "17");

    Path java =
        Files.writeString(
            tools.resolve("java"), "#!/bin/sh\necho 'openjdk version \"1.8.0_402\"' >&2\n");
    Files.setPosixFilePermissions(java, PosixFilePermissions.fromString("rwx------"));
    user.startProgram(link, "--version").finish().refused("Java 1.8.0_402", "17 or later");

    product
        .with("JAVA_HOME", tools)
        .startProgram(link, "--version")
        .finish()
        .refused("JAVA_HOME", "no bin/java");
  }

  @ParameterizedTest
  @ValueSource(strings = {"bash", "zsh"})
  void theEnvironmentScriptAndCompletionWorkIn(String shell) throws IOException {
    Programs.require(shell);
    String script =
        """
        source "$1/examples/bin/streams-runner-env.sh" && printenv STREAMS_RUNNER_HOME STREAMS_BEAM_TOOLKIT &&
          source <(streams-beam completion) && complete -p | grep -c streams-beam
        """;

    Outcome run =
        product
            .with("STREAMS_BEAM_CLASS_DATA", "off")
            .with("HOME", folder)
            .startProgram(shell, "-c", script, shell, installation)
            .finish()
            .succeeded();

    Path home = installation.toRealPath();
    assertThat(run.out()).startsWith(home + "\n" + home.resolve("com.ibm.streams.beam") + "\n");
    assertThat(run.err()).isEmpty();
  }

  private static Started countWords(Product user, String output, String... more) {
    Stream<Object> arguments =
        Stream.of(
            "submit",
            "--jar",
            installation.resolve("examples/streams-beam-examples.jar"),
            "--main-class",
            "WordCount",
            "--inputFile=" + installation.resolve("LICENSE"),
            "--output=" + output);
    return user.startProgram(link, Stream.concat(arguments, Stream.of(more)).toArray());
  }

  private static Map<Path, FileTime> modificationTimes() throws IOException {
    Map<Path, FileTime> times = new HashMap<>();
    try (Stream<Path> files = Files.walk(installation)) {
      for (Path file : files.toList()) {
        times.put(file, Files.getLastModifiedTime(file));
      }
    }
    return times;
  }
}
