package io.streamsbeam.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One request.
 *
 * @param accepted the statuses besides 2xx that are answers and not failures
 * @param repeatable whether it may be sent again when nobody knows if it arrived
 * @param slow whether the server has real work to do before it answers
 */
public record Call(
    String method,
    String url,
    @Nullable Body body,
    Map<String, String> headers,
    Set<Integer> accepted,
    boolean repeatable,
    boolean slow) {
  /** A repeatable, quick call with no header and no body. */
  public static Call of(String method, String url) {
    return new Call(method, url, null, Map.of(), Set.of(), true, false);
  }

  public static Call get(String url) {
    return of("GET", url).header("Accept", "application/json");
  }

  public static Call delete(String url) {
    return write("DELETE", url, null).safeToRepeat();
  }

  public static Call put(String url, Body body) {
    return write("PUT", url, body);
  }

  public static Call patch(String url, @Nullable Body body) {
    return write("PATCH", url, body);
  }

  public static Call post(String url, @Nullable Body body) {
    return write("POST", url, body);
  }

  private static Call write(String method, String url, @Nullable Body body) {
    return new Call(method, url, body, get(url).headers, Set.of(), false, true);
  }

  /** The text as one segment of a path or one value of a query. */
  public static String escape(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  public Call to(String otherUrl) {
    return new Call(method, otherUrl, body, headers, accepted, repeatable, slow);
  }

  public Call query(String name, Object value) {
    return to(url + (url.contains("?") ? "&" : "?") + name + "=" + escape(value.toString()));
  }

  public Call withBody(Body content) {
    return new Call(method, url, content, headers, accepted, repeatable, slow);
  }

  public Call header(String name, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(name, value);
    return new Call(method, url, body, more, accepted, repeatable, slow);
  }

  public Call accepting(int status) {
    Set<Integer> more = new HashSet<>(accepted);
    more.add(status);
    return new Call(method, url, body, headers, more, repeatable, slow);
  }

  /** Marks a write that does no harm if it is carried out twice. */
  public Call safeToRepeat() {
    return new Call(method, url, body, headers, accepted, true, slow);
  }

  /** Marks a write that is answered as fast as a read. */
  public Call quick() {
    return new Call(method, url, body, headers, accepted, repeatable, false);
  }

  /** Leaves out the headers, which may hold credentials. */
  @Override
  public String toString() {
    return method + " " + url;
  }
}
