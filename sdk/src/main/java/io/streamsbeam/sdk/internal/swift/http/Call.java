package io.streamsbeam.sdk.internal.swift.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A request that may be sent more than once.
 *
 * @param path escaped, with its query, below the URL that it is sent to
 * @param subject what it is about, for messages
 * @param accepted the statuses besides 2xx that are answers and not failures
 */
public record Call(
    String method,
    String path,
    String subject,
    Map<String, String> headers,
    Set<Integer> accepted,
    long length,
    @Nullable Body body) {

  /** Writes the same bytes every time. */
  public interface Body {
    void writeTo(OutputStream out) throws IOException;
  }

  public Call(String method, String path, String subject) {
    this(method, path, subject, Map.of(), Set.of(), 0, null);
  }

  public Call withHeader(String name, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(name, value);
    return new Call(method, path, subject, more, accepted, length, body);
  }

  public Call accepting(int status) {
    Set<Integer> more = new HashSet<>(accepted);
    more.add(status);
    return new Call(method, path, subject, headers, more, length, body);
  }

  public Call withBody(long length, Body body) {
    return new Call(method, path, subject, headers, accepted, length, body);
  }

  public Call withBody(JsonElement json) {
    byte[] bytes = json.toString().getBytes(UTF_8);
    return withBody(bytes.length, out -> out.write(bytes));
  }

  /** What the call is for, to follow "Cannot". */
  String purpose() {
    return switch (method) {
      case "POST" -> "log in to " + subject;
      case "PUT" -> "write " + subject;
      case "DELETE" -> "delete " + subject;
      default -> "read " + subject;
    };
  }
}
