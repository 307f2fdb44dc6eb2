package io.streamsbeam.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InputStream;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.io.Closer;
import org.jspecify.annotations.Nullable;

/** A response whose body has not been read yet. */
public final class OpenResponse implements AutoCloseable {
  private static final int MOST_UNREAD_BYTES = 64 << 10;

  /** Takes what it needs of a response. After an IOException the call may be sent again. */
  public interface Parser<T> {
    T parse(OpenResponse response) throws IOException;
  }

  private final String call;
  private final HttpUriRequestBase request;
  private final ClassicHttpResponse response;
  private final Watchdog watchdog;

  OpenResponse(
      Call call, HttpUriRequestBase request, ClassicHttpResponse response, Watchdog watchdog) {
    this.call = call.toString();
    this.request = request;
    this.response = response;
    this.watchdog = watchdog;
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
      throw new IllegalStateException("The reply has no " + name + " header");
    }
    return value;
  }

  /** The body as a download, whose size is not limited, and its time only while nothing arrives. */
  public InputStream body() throws IOException {
    watchdog.stopTiming();
    return content();
  }

  /** The whole body, which must arrive within the call's time limit. */
  public String text(int mostMebibytes) throws IOException {
    byte[] bytes = start((mostMebibytes << 20) + 1);
    if (bytes.length > mostMebibytes << 20) {
      throw StreamsException.service(
          "The reply to %s is over the limit of %d MiB. Check the URL."
              .formatted(ServerText.excerpt(call), mostMebibytes));
    }
    return new String(bytes, UTF_8);
  }

  /** The limit is several times Swift's page of 10,000 of the longest names. */
  public JsonElement json() throws IOException {
    return JsonParser.parseString(text(64));
  }

  byte[] start(int bytes) throws IOException {
    return content().readNBytes(bytes);
  }

  private InputStream content() throws IOException {
    HttpEntity entity = response.getEntity();
    return entity == null ? InputStream.nullInputStream() : entity.getContent();
  }

  /** Reads a short rest of the body before closing, so that the connection can be used again. */
  public void finish() {
    try {
      var unused = start(MOST_UNREAD_BYTES);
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
