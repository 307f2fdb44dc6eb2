package io.streamsbeam.resolver.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** A Maven repository of the group {@code org.example}. It also answers as a proxy. */
final class LoopbackRepository implements AutoCloseable {
  final Map<String, String> files = new ConcurrentHashMap<>();
  final List<String> requests = new CopyOnWriteArrayList<>();

  /** The Authorization header that it asks for, if not empty. */
  volatile String login = "";

  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);

  LoopbackRepository() throws IOException {
    server.createContext("/", this::answer);
    server.start();
  }

  int port() {
    return server.getAddress().getPort();
  }

  /** Each dependency is {@code artifact:version:scope}. */
  void publish(String artifact, String version, String... dependencies) {
    String coordinates =
        "<groupId>org.example</groupId><artifactId>%s</artifactId><version>%s</version>";
    StringBuilder needs = new StringBuilder();
    for (String dependency : dependencies) {
      String[] parts = dependency.split(":", -1);
      needs.append(
          "<dependency>%s<scope>%s</scope></dependency>"
              .formatted(coordinates.formatted(parts[0], parts[1]), parts[2]));
    }
    String path = "/org/example/%1$s/%2$s/%1$s-%2$s".formatted(artifact, version);
    put(path + ".jar", "classes of " + artifact);
    put(
        path + ".pom",
        "<project><modelVersion>4.0.0</modelVersion>%s<dependencies>%s</dependencies></project>"
            .formatted(coordinates.formatted(artifact, version), needs));
  }

  private void put(String path, String content) {
    try {
      files.put(path, content);
      files.put(
          path + ".sha1",
          HexFormat.of()
              .formatHex(MessageDigest.getInstance("SHA-1").digest(content.getBytes(UTF_8))));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      requests.add(exchange.getRequestURI().toString());
      String content = files.get(exchange.getRequestURI().getPath());
      // Else each answer waits for a delayed acknowledgement.
      exchange.getResponseHeaders().add("Connection", "close");
      if (!login.isEmpty()
          && !login.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
        exchange.getResponseHeaders().add("WWW-Authenticate", "Basic realm=\"repository\"");
        exchange.sendResponseHeaders(401, -1);
      } else if (content == null) {
        exchange.sendResponseHeaders(404, -1);
      } else {
        exchange.sendResponseHeaders(200, content.length());
        exchange.getResponseBody().write(content.getBytes(UTF_8));
      }
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
