package io.streamsbeam.resolver.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsException.Kind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The settings mirror every repository to loopback. */
class ResolverMainTest {
  private static final String APP = "org.example:app:1";

  @TempDir Path folder;
  private final ByteArrayOutputStream progress = new ByteArrayOutputStream();
  private LoopbackRepository repository;
  private String mirror;
  private String moreSettings = "";
  private List<String> shipped = List.of();

  @BeforeEach
  void publish() throws IOException {
    repository = new LoopbackRepository();
    mirror = "http://127.0.0.1:" + repository.port();
    repository.publish(
        "app", "1", "codec:2:compile", "driver:1:runtime", "mocks:1:test", "api:1:provided");
    List.of("1", "2", "3").forEach(version -> repository.publish("codec", version));
    repository.publish("driver", "1");
  }

  @AfterEach
  void stop() {
    repository.close();
  }

  @Test
  void fetchesTheRuntimeClassPathOnceAndShowsThat() throws IOException {
    assertThat(resolve(APP)).containsExactly("app-1.jar", "codec-2.jar", "driver-1.jar");
    assertThat(folder.resolve("my repository/org/example/codec/2/codec-2.jar"))
        .hasContent("classes of codec");
    assertThat(progress.toString(UTF_8))
        .contains("Downloading dependencies from company", "Downloaded 6 files");

    repository.requests.clear();
    progress.reset();
    assertThat(resolve(APP)).hasSize(3);
    assertThat(repository.requests).isEmpty();
    assertThat(progress.size()).isZero();
  }

  @Test
  void leavesOutOurLibrariesUnlessTheyAreOlderOrAnotherVersionIsNamed() throws IOException {
    shipped = List.of("/org/example/codec/3/codec-3.jar");
    assertThat(resolve(APP)).containsExactly("app-1.jar", "driver-1.jar");
    assertThat(resolve(APP, "org.example:codec:1"))
        .contains("codec-1.jar")
        .doesNotContain("codec-2.jar");
    shipped = List.of("/org/example/codec/1/codec-1.jar");
    assertThat(resolve(APP)).contains("codec-2.jar");
  }

  @Test
  void aVersionThatTheUserNamesReplacesAShortNames() {
    assertThat(
            Requests.parse(List.of("Kafka", "org.apache.kafka:kafka-clients:3.8.0")).dependencies())
        .map(dependency -> dependency.getArtifact().toString())
        .filteredOn(name -> name.contains("kafka-clients"))
        .containsExactly("org.apache.kafka:kafka-clients:jar:3.8.0");
  }

  @Test
  void logsInAsTheSettingsOfTheMavenOnThePathSay() throws IOException {
    repository.login = "Basic " + Base64.getEncoder().encodeToString("ann:s3cret".getBytes(UTF_8));
    assertRefused(APP, Kind.SERVICE, "401");

    Files.createFile(Files.createDirectory(folder.resolve("bin")).resolve("mvn"));
    Files.writeString(
        Files.createDirectory(folder.resolve("conf")).resolve("settings.xml"),
        "<settings><servers><server><id>company</id><username>ann</username><password>s3cret</password></server></servers></settings>");
    assertThat(resolve(APP)).hasSize(3);
  }

  @Test
  void namesAnUnreachableRepositoryAndReachesItThroughAProxy() throws IOException {
    try (Socket neverListens = new Socket()) {
      neverListens.bind(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0));
      mirror = "http://127.0.0.1:" + neverListens.getLocalPort();
      assertRefused(APP, Kind.SERVICE, "Cannot fetch " + APP + " from company (" + mirror);

      moreSettings =
          "<proxies><proxy><host>127.0.0.1</host><port>%d</port></proxy></proxies>"
              .formatted(repository.port());
      assertThat(resolve(APP)).hasSize(3);
      assertThat(repository.requests).isNotEmpty().allMatch(request -> request.startsWith(mirror));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"jar", "pom"})
  void refusesAFileWithAWrongChecksum(String type) {
    String path = "/org/example/codec/2/codec-2." + type;
    repository.files.merge(path, " ", String::concat);

    assertRefused(APP, Kind.SERVICE, "org.example:codec:2 from company");
    assertThat(folder.resolve("my repository" + path)).doesNotExist();
  }

  @Test
  void namesSettingsThatAreNoXml() {
    moreSettings = "<servers>";

    assertRefused(APP, Kind.INPUT, "settings.xml");
  }

  @Test
  void offlineItAsksNobody() {
    moreSettings = "<offline>true</offline>";

    assertRefused(APP, Kind.SERVICE, "offline");
    assertThat(repository.requests).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      org.example:app:9 | org.example:app:9 is not in company
      org.example:app | GROUP:ARTIFACT:VERSION
      org.example:../..:1 | GROUP:ARTIFACT:VERSION
      kafak | Did you mean kafka?
      lib/a.jar | --jarsToStage
      org.example:codec:1 org.example:codec:2 | versions 1 and 2
      """)
  void aWrongWordGivesOneLine(String words, String message) {
    assertRefused(words, Kind.INPUT, message);
  }

  private void assertRefused(String words, Kind kind, String message) {
    assertThatThrownBy(() -> resolve(words.split(" ", -1)))
        .hasMessageContaining(message)
        .hasMessageNotContaining("\n")
        .isInstanceOfSatisfying(StreamsException.class, e -> assertThat(e.kind()).isEqualTo(kind));
  }

  private List<String> resolve(String... words) throws IOException {
    Path settings =
        Files.writeString(
            folder.resolve("settings.xml"),
            """
            <settings><localRepository>%s</localRepository>%s
            <mirrors><mirror><id>company</id><mirrorOf>*</mirrorOf><url>%s</url></mirror></mirrors>
            </settings>"""
                .formatted(folder.resolve("my repository"), moreSettings, mirror));
    Map<String, String> environment =
        Map.of("MAVEN_ARGS", "-s '" + settings + "'", "PATH", folder.resolve("bin").toString());
    return ResolverMain.resolve(
            List.of(words),
            new ShippedLibraries(shipped),
            environment,
            new PrintStream(progress, true, UTF_8))
        .stream()
        .map(jar -> jar.getFileName().toString())
        .toList();
  }
}
