package io.streamsbeam.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The servers that {@code .ci/services} starts. Without them a test is skipped, except in CI. */
public final class TestServers {
  private TestServers() {}

  /** The {@code OS_*} variables of a user of Swift. */
  public static Map<String, String> swift() throws IOException {
    return settingsOf("swift");
  }

  /** Mosquitto's port, userName and password. */
  public static Map<String, String> mosquitto() throws IOException {
    return settingsOf("mosquitto");
  }

  private static Map<String, String> settingsOf(String server) throws IOException {
    String folder = System.getenv("STREAMS_TEST_SERVICES");
    String absent = "STREAMS_TEST_SERVICES is not set: see .ci/services";
    assumeTrue(folder != null || "true".equals(System.getenv("CI")), absent);
    assertThat(folder).as(absent).isNotNull();
    Path settings = Path.of(folder, server + ".properties");
    Path failed = Path.of(folder, "failed");
    await(server)
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofMinutes(5))
        .until(() -> Files.exists(settings) || Files.exists(failed));
    assertThat(settings)
        .as(() -> server + " did not start: see " + failed + " and the log")
        .exists();
    return Files.readAllLines(settings).stream()
        .map(line -> line.split("=", 2))
        .collect(toMap(pair -> pair[0], pair -> pair[1]));
  }

  /** Runs one of the servers' own clients, and returns what it printed. */
  public static String runClient(Path folder, Map<String, String> variables, List<String> command)
      throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
    builder.environment().clear();
    builder.environment().put("LC_ALL", "C.UTF-8");
    builder.environment().putAll(variables);
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
