package io.streamsbeam.sdk.internal.swift.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.io.Closer;
import org.jspecify.annotations.Nullable;

/** A response whose body has not been read yet. */
public final class Reply implements AutoCloseable {
  /** Several times a page of 10,000 of the longest names. */
  private static final int MAX_JSON_BYTES = 64 << 20;

  private static final int MAX_UNREAD_BYTES = 64 << 10;

  /** Reads a reply. An unchecked exception means that the reply makes no sense. */
  public interface Parser<T> {
    T parse(Reply reply) throws IOException;
  }

  private final HttpUriRequestBase request;
  private final ClassicHttpResponse response;

  Reply(HttpUriRequestBase request, ClassicHttpResponse response) {
    this.request = request;
    this.response = response;
  }

  public int status() {
    return response.getCode();
  }

  public @Nullable String header(String name) {
    Header header = response.getFirstHeader(name);
    return header == null ? null : header.getValue();
  }

  public String requireHeader(String name) {
    String value = header(name);
    if (value == null) {
      throw new IllegalStateException("it has no " + name + " header");
    }
    return value;
  }

  /** Without the quotes that it has for large objects. */
  public String etag() {
    String etag = header("ETag");
    return etag == null ? "" : etag.replace("\"", "");
  }

  public InputStream body() throws IOException {
    HttpEntity entity = response.getEntity();
    return entity == null ? InputStream.nullInputStream() : entity.getContent();
  }

  public JsonElement json() throws IOException {
    byte[] bytes = body().readNBytes(MAX_JSON_BYTES + 1);
    if (bytes.length > MAX_JSON_BYTES) {
      throw new IllegalStateException("it is larger than " + (MAX_JSON_BYTES >> 20) + " MiB");
    }
    return JsonParser.parseString(new String(bytes, UTF_8));
  }

  /** Reads a short rest of the body before closing, so that the connection can be used again. */
  public void finish() {
    try {
      var unused = body().readNBytes(MAX_UNREAD_BYTES);
    } catch (IOException e) {
      // The caller has all that it wanted. Only the connection is lost.
    }
    close();
  }

  /** Never waits for the rest of a download. */
  @Override
  public void close() {
    request.cancel();
    Closer.closeQuietly(response);
  }
}
