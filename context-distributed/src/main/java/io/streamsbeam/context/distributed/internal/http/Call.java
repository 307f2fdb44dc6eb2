package io.streamsbeam.context.distributed.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One request.
 *
 * @param repeatable whether it may be sent again when nobody knows if it arrived
 * @param slow whether the server has real work to do before it answers
 */
public record Call(
    String method,
    String url,
    @Nullable Body body,
    Map<String, String> headers,
    boolean repeatable,
    boolean slow) {
  private static final Map<String, String> JSON = Map.of("Accept", "application/json");

  public static Call get(String url) {
    return new Call("GET", url, null, JSON, true, false);
  }

  public static Call delete(String url) {
    return new Call("DELETE", url, null, JSON, true, true);
  }

  public static Call put(String url, Body body) {
    return new Call("PUT", url, body, JSON, false, true);
  }

  public static Call patch(String url, Body body) {
    return new Call("PATCH", url, body, JSON, false, true);
  }

  public static Call post(String url, @Nullable Body body) {
    return new Call("POST", url, body, JSON, false, true);
  }

  /** The text as one segment of a path or one value of a query. */
  public static String escape(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  public Call query(String name, Object value) {
    String longer = url + (url.contains("?") ? "&" : "?") + name + "=" + escape(value.toString());
    return new Call(method, longer, body, headers, repeatable, slow);
  }

  public Call header(String name, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(name, value);
    return new Call(method, url, body, Map.copyOf(more), repeatable, slow);
  }

  /** Marks a write that does no harm if it is carried out twice. */
  public Call safeToRepeat() {
    return new Call(method, url, body, headers, true, slow);
  }

  /** Marks a write that is answered as fast as a read. */
  public Call quick() {
    return new Call(method, url, body, headers, repeatable, false);
  }

  /** Leaves out the headers, which may hold credentials. */
  @Override
  public String toString() {
    return method + " " + url;
  }
}
