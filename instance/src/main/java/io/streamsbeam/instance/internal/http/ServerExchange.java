package io.streamsbeam.instance.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import io.streamsbeam.base.internal.UserText;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.eclipse.jetty.http.HttpCookie;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.jspecify.annotations.Nullable;

/** One request and its reply. Every method blocks until it is done. */
public final class ServerExchange {
  static final String JSON = "application/json;charset=utf-8";
  private static final Gson GSON = new GsonBuilder().disableHtmlEscaping().create();

  /** Writes a body whose length is not known beforehand. */
  public interface BodyWriter {
    void writeTo(OutputStream out) throws IOException;
  }

  private final Request request;
  private final Response response;
  private final Map<String, String> variables;

  ServerExchange(Request request, Response response, Map<String, String> variables) {
    this.request = request;
    this.response = response;
    this.variables = variables;
    setHeader("Cache-Control", "no-store");
    setHeader("X-Content-Type-Options", "nosniff");
  }

  /** The value of a variable in the route's path. */
  public String variable(String name) {
    return Objects.requireNonNull(variables.get(name), name);
  }

  public @Nullable String query(String name) {
    return Request.extractQueryParameters(request).getValue(name);
  }

  public String requiredQuery(String name) {
    String value = query(name);
    if (value == null) {
      throw Refusal.badRequest("The URL lacks the parameter " + name + ".");
    }
    return value;
  }

  /** A query parameter that counts something. */
  public long queryNumber(String name, long whenAbsent) {
    String value = query(name);
    if (value != null && !value.matches("[0-9]{1,18}")) {
      throw Refusal.badRequest(
          "%s is %s. Give a whole number, 0 or more.".formatted(name, UserText.quote(value)));
    }
    return value == null ? whenAbsent : Long.parseLong(value);
  }

  public @Nullable String header(String name) {
    return request.getHeaders().get(name);
  }

  public Optional<String> cookie(String name) {
    return Request.getCookies(request).stream()
        .filter(cookie -> cookie.getName().equals(name))
        .map(HttpCookie::getValue)
        .findFirst();
  }

  public boolean isSecure() {
    return request.isSecure();
  }

  public int localPort() {
    return Request.getLocalPort(request);
  }

  /** The absolute URL of a path, under the name by which the client knows this server. */
  public String link(String path) {
    return request.getHttpURI().getScheme() + "://" + request.getHttpURI().getAuthority() + path;
  }

  public RequestBody body() {
    return new RequestBody(request);
  }

  public void setHeader(String name, String value) {
    response.getHeaders().put(name, value);
  }

  public void setCookie(HttpCookie cookie) {
    Response.putCookie(response, cookie);
  }

  public ServerExchange status(int status) {
    response.setStatus(status);
    return this;
  }

  public void redirect(String path) {
    status(HttpStatus.SEE_OTHER_303).setHeader("Location", path);
  }

  /** Replies with a map, record or JSON tree. */
  public void json(Object value) throws IOException {
    bytes(JSON, GSON.toJson(value).getBytes(UTF_8));
  }

  public void bytes(String type, byte[] body) throws IOException {
    setHeader("Content-Type", type);
    Content.Sink.write(response, true, ByteBuffer.wrap(body));
  }

  public void file(String type, Path file) throws IOException {
    response.getHeaders().put(HttpHeader.CONTENT_LENGTH, Files.size(file));
    stream(type, out -> Files.copy(file, out));
  }

  public void stream(String type, BodyWriter writer) throws IOException {
    setHeader("Content-Type", type);
    OutputStream out = Response.asBufferedOutputStream(request, response);
    writer.writeTo(out);
    // Not closed after a failure: the client would take the part for the whole.
    out.close();
  }
}
