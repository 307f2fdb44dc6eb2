package io.streamsbeam.context.standin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;

/** How a stand-in server replies to one request. */
public interface Answer {
  void send(HttpExchange exchange, String serverUrl) throws IOException, InterruptedException;

  static Answer json(String json) {
    return json(200, json);
  }

  /** In the JSON, {@code '} stands for a double quote and {@code $} for the server's URL. */
  static Answer json(int status, String json) {
    return (exchange, url) ->
        text(status, json.replace('\'', '"').replace("$", url)).send(exchange, url);
  }

  static Answer text(int status, String text) {
    return bytes(status, text.getBytes(UTF_8));
  }

  static Answer bytes(int status, byte[] body) {
    return (exchange, url) -> {
      exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
      exchange.getResponseBody().write(body);
    };
  }

  /** Closes the connection without a word, as when a reply is lost. */
  static Answer hangUp() {
    return (exchange, url) -> {};
  }

  default Answer header(String name, String value) {
    return (exchange, url) -> {
      exchange.getResponseHeaders().set(name, value);
      send(exchange, url);
    };
  }
}
