package io.streamsbeam.context.flink.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.streamsbeam.context.flink.internal.worker.WorkerJob;
import io.streamsbeam.sdk.StreamsException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clusters that a real one cannot play: a small server gives Flink's answers. */
class ClusterTest {
  private static final String TITLE = "==> Task manager a, log <==\n";
  private static final String START = WorkerJob.startMark("j1") + "\n";
  private static final String END = WorkerJob.endMark("j1") + "\n";

  private final Map<String, String> pages = new ConcurrentHashMap<>();
  private final AtomicInteger faults = new AtomicInteger();
  private HttpServer server;
  private FlinkRest rest;

  @BeforeEach
  void startServer() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String page = pages.get(exchange.getRequestURI().getPath());
          int status = page == null ? 404 : 200;
          if (faults.getAndDecrement() > 0) {
            page = "{\"errors\":[\"Internal.\",\"A\\n\\tat x\\nCaused by: busy\\n\\tat y\"]}";
            status = 500;
          }
          exchange.sendResponseHeaders(status, 0);
          exchange.getResponseBody().write(String.valueOf(page).getBytes(UTF_8));
          exchange.close();
        });
    server.start();
    rest = FlinkRest.of(" HTTP://127.0.0.1:" + server.getAddress().getPort() + "/").orElseThrow();
  }

  @AfterEach
  void stopServer() {
    server.stop(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.19.1", "1.2.0", "2.0.0"})
  void anotherVersionIsRefused(String version) {
    pages.put("/config", "{\"flink-version\":\"" + version + "\"}");

    assertThatThrownBy(new Cluster(rest)::checkVersion)
        .hasMessageContaining("runs Flink " + version + ", and streams-beam needs Flink 1.20");
  }

  @ParameterizedTest
  @ValueSource(strings = {"<html>", "[]", "{}", ""})
  void anotherKindOfServerIsRefused(String page) {
    pages.put("/config", page);

    assertThatThrownBy(new Cluster(rest)::checkVersion)
        .hasMessageContaining("does not answer /config as Flink does");
  }

  @Test
  void aPassingFaultIsRetried() {
    pages.put("/overview", "{\"slots-available\":5}");
    faults.set(2);

    assertThat(new Cluster(rest).freeSlots()).isEqualTo(5);
  }

  @Test
  void aRefusalShowsItsRootCause() {
    faults.set(1);

    assertThatThrownBy(() -> rest.patch("/jobs/1")).hasMessageEndingWith("with status 500: 'busy'");
  }

  @Test
  void anUnreachableClusterIsNamed() throws IOException {
    try (Socket notListening = new Socket()) {
      notListening.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      String address = "127.0.0.1:" + notListening.getLocalPort();

      assertThatThrownBy(new Cluster(FlinkRest.of(address).orElseThrow())::checkVersion)
          .hasMessageContaining("Cannot reach Flink at " + address)
          .hasFieldOrPropertyWithValue("kind", StreamsException.Kind.SERVICE);
    }
  }

  @Test
  void tooFewSlotsAreRefusedUnlessTheClusterAddsSome() {
    pages.put("/overview", "{\"slots-available\":1}");
    pages.put("/jobmanager/config", "[{\"key\":\"execution.target\",\"value\":\"yarn-session\"}]");
    new Cluster(rest).checkSlots(3);

    pages.put(
        "/jobmanager/config",
        "[{\"key\":\"internal.cluster.execution-mode\",\"value\":\"NORMAL\"}]");
    assertThatThrownBy(() -> new Cluster(rest).checkSlots(3))
        .hasMessageContainingAll("needs 3 slots", "has 1 free");
  }

  @Test
  void theLogCoversTheJobsTimeAndGoesOnWhereItStopped() throws IOException {
    pages.put("/taskmanagers", "{\"taskmanagers\":[{\"id\":\"a\"},{\"id\":\"b\"}]}");
    pages.put("/taskmanagers/b/log", "another job\n");
    pages.put("/taskmanagers/a/log", "earlier\n" + START + "half a");
    JobLog log = new JobLog(rest, "j1");
    ByteArrayOutputStream copy = new ByteArrayOutputStream();

    long position = log.copy(0, copy);
    pages.put("/taskmanagers/a/log", "earlier\n" + START + "half a line\n" + END + "later\n");
    position = log.copy(position, copy);

    assertThat(copy.toString(UTF_8)).isEqualTo(TITLE + START + "half a line\n" + END);
    assertThat(position).isEqualTo(copy.size());
  }

  /** Task manager "a" has these files, oldest first. Another one's lie in the same folder. */
  private void logFiles(String... files) {
    pages.put("/taskmanagers", "{\"taskmanagers\":[{\"id\":\"a\"}]}");
    pages.put("/config", "{\"refresh-interval\":0}");
    Map<String, String> folder = new TreeMap<>(Map.of("0.log", "other\n", "0.log.1", START));
    for (int age = 0; age < files.length; age++) {
      folder.put(age == 0 ? "a.log" : "a.log." + age, files[files.length - 1 - age]);
    }
    StringJoiner list = new StringJoiner(",", "{\"logs\":[", "]}");
    folder.forEach(
        (name, text) -> {
          pages.put("/taskmanagers/a/logs/" + name, text);
          list.add(
              "{\"name\":\"%s\",\"size\":%d,\"mtime\":%d}"
                  .formatted(name, text.length(), (int) text.charAt(0)));
        });
    pages.put("/taskmanagers/a/logs", list.toString());
    pages.put("/taskmanagers/a/log", files[files.length - 1]);
  }

  private void taskOnA(String status) {
    pages.put("/jobs/j1", "{\"start-time\":0,\"vertices\":[{\"id\":\"v\"}]}");
    pages.put(
        "/jobs/j1/vertices/v",
        "{\"subtasks\":[{\"status\":\"" + status + "\",\"taskmanager-id\":\"a\"}]}");
  }

  private String wholeLog() throws IOException {
    ByteArrayOutputStream copy = new ByteArrayOutputStream();
    new JobLog(rest, "j1").copy(0, copy);
    return copy.toString(UTF_8);
  }

  @Test
  void theLogIsFollowedAcrossRollOversAndAGapIsMarked() throws IOException {
    JobLog log = new JobLog(rest, "j1");
    ByteArrayOutputStream copy = new ByteArrayOutputStream();

    logFiles("1\n" + START, "2\n");
    long position = log.copy(0, copy);
    logFiles("1\n" + START, "2\n3\n", "4\n", "5\n");
    position = log.copy(position, copy);
    logFiles("7\n" + END + "8\n");
    log.copy(position, copy);

    assertThat(copy.toString(UTF_8))
        .startsWith(TITLE + START + "2\n3\n4\n5\n[Lines of the job may be missing")
        .endsWith("]\n7\n" + END);
  }

  @Test
  void aLogWhoseStartIsGoneSaysSoAndShowsWhatIsLeftOfTheJob() throws IOException {
    String missing = TITLE + ProcessLog.START_IS_GONE;
    logFiles("1\n", "2\n");

    taskOnA("DEPLOYING");
    assertThat(wholeLog()).isEmpty();
    taskOnA("RUNNING");
    assertThat(wholeLog()).isEqualTo(missing + "1\n2\n");
    taskOnA("FINISHED");
    assertThat(wholeLog()).isEqualTo(missing);
    logFiles("1\n", "2\n" + END + "3\n");
    assertThat(wholeLog()).isEqualTo(missing + "1\n2\n" + END);
  }
}
