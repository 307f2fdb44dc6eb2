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
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clusters that a real one cannot play: a small server gives Flink's answers. */
class ClusterTest {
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
    String start = WorkerJob.startMark("j1") + "\n";
    String end = WorkerJob.endMark("j1") + "\n";
    pages.put("/taskmanagers", "{\"taskmanagers\":[{\"id\":\"a\"},{\"id\":\"b\"}]}");
    pages.put("/taskmanagers/b/log", "another job\n");
    pages.put("/taskmanagers/a/log", "earlier\n" + start + "half a");
    JobLog log = new JobLog(rest, "j1");
    ByteArrayOutputStream copy = new ByteArrayOutputStream();

    long position = log.copy(0, copy);
    pages.put("/taskmanagers/a/log", "earlier\n" + start + "half a line\n" + end + "later\n");
    position = log.copy(position, copy);

    assertThat(copy.toString(UTF_8))
        .isEqualTo("==> Task manager a, log <==\n" + start + "half a line\n" + end);
    assertThat(position).isEqualTo(copy.size());
  }
}
