package io.streamsbeam.sdk.internal.swift;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;

/** Stands before the real Swift, and spoils the requests that a test names. */
final class FaultyProxy implements AutoCloseable {
  static final int PASS = 0;
  static final int CUT_DOWNLOAD = -1;
  static final int DAMAGE_UPLOAD = -2;
  static final int LOSE_REPLY = -3;

  private record Fault(String method, int kind) {}

  private record Answer(int status, ByteBuffer body) {}

  /** Every token that has come by. */
  final Set<String> tokens = ConcurrentHashMap.newKeySet();

  private final Queue<Fault> faults = new ConcurrentLinkedQueue<>();
  private final CloseableHttpClient client = HttpClients.createMinimal();
  private final HttpServer server;
  private final URI account;

  FaultyProxy(URI account) throws IOException {
    this.account = account;
    server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    server.createContext("/", this::relay);
    server.start();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** The next requests with this method meet these faults: a constant above, or a status. */
  void spoil(String method, int... kinds) {
    for (int kind : kinds) {
      faults.add(new Fault(method, kind));
    }
  }

  boolean hasFaultsLeft() {
    return !faults.isEmpty();
  }

  private void relay(HttpExchange exchange) throws IOException {
    tokens.add(exchange.getRequestHeaders().getFirst("X-Auth-Token"));
    Fault next = faults.peek();
    String method = exchange.getRequestMethod();
    int fault = next != null && next.method().equals(method) ? faults.remove().kind() : PASS;
    byte[] body = exchange.getRequestBody().readAllBytes();
    if (fault > 0) {
      exchange.sendResponseHeaders(fault, -1);
      exchange.close();
      return;
    }
    if (fault == DAMAGE_UPLOAD) {
      body[0]++;
    }
    Answer reply = forward(exchange, body);
    if (fault == LOSE_REPLY) {
      throw new IOException("Closes the connection");
    }
    byte[] answer = reply.body().array();
    exchange.sendResponseHeaders(reply.status(), answer.length == 0 ? -1 : answer.length);
    if (fault == CUT_DOWNLOAD) {
      exchange.getResponseBody().write(answer, 0, answer.length / 2);
      exchange.getResponseBody().flush();
      throw new IOException("Closes the connection");
    }
    if (answer.length > 0) {
      exchange.getResponseBody().write(answer);
    }
    exchange.close();
  }

  /** Gives the exchange Swift's headers, and returns the rest of its answer. */
  private Answer forward(HttpExchange exchange, byte[] body) throws IOException {
    ClassicHttpRequest request =
        new BasicClassicHttpRequest(
            exchange.getRequestMethod(), URI.create(account.toString() + exchange.getRequestURI()));
    request.setEntity(body.length == 0 ? null : new ByteArrayEntity(body, null));
    for (String name : List.of("X-Auth-Token", "Range", "ETag", "X-Copy-From", "Content-Type")) {
      exchange
          .getRequestHeaders()
          .getOrDefault(name, List.of())
          .forEach(value -> request.addHeader(name, value));
    }
    return client.execute(
        request,
        reply -> {
          reply.removeHeaders("Transfer-Encoding");
          for (Header header : reply.getHeaders()) {
            exchange.getResponseHeaders().add(header.getName(), header.getValue());
          }
          HttpEntity entity = reply.getEntity();
          byte[] bytes = entity == null ? new byte[0] : EntityUtils.toByteArray(entity);
          return new Answer(reply.getCode(), ByteBuffer.wrap(bytes));
        });
  }

  @Override
  public void close() throws IOException {
    server.stop(0);
    client.close();
  }
}
