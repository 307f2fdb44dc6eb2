package io.streamsbeam.context.flink.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import io.streamsbeam.context.flink.internal.harness.HostPort;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.input.UserText;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.http.io.support.ClassicRequestBuilder;
import org.apache.hc.core5.util.TimeValue;
import org.jspecify.annotations.Nullable;

/** Requests to a job manager. Each ends in bounded time, with an answer or a message. */
public final class FlinkRest {
  private static final int DEFAULT_PORT = 8081;
  private static final int CONNECT_SECONDS = 10;
  private static final int SILENCE_SECONDS = 60;
  private static final int LONGEST_ERROR = 64 << 10;

  private static final CloseableHttpClient HTTP =
      HttpClients.custom()
          .setConnectionManager(
              PoolingHttpClientConnectionManagerBuilder.create()
                  .setDefaultConnectionConfig(
                      ConnectionConfig.custom()
                          .setConnectTimeout(CONNECT_SECONDS, TimeUnit.SECONDS)
                          .setSocketTimeout(SILENCE_SECONDS, TimeUnit.SECONDS)
                          .setValidateAfterInactivity(TimeValue.ofSeconds(1))
                          .build())
                  .build())
          .disableCookieManagement()
          .build();

  interface BodyReader<T> {
    T read(InputStream body) throws IOException;
  }

  private final String url;

  private FlinkRest(String url) {
    this.url = url;
  }

  /** The cluster that {@code --flinkMaster} names; empty for the values that mean none. */
  public static Optional<FlinkRest> of(@Nullable String flinkMaster) {
    String master = UserText.given(flinkMaster);
    if (master == null || master.matches("(?i)\\[(auto|local)]")) {
      return Optional.empty();
    }
    String scheme = master.toLowerCase(Locale.ROOT).startsWith("https://") ? "https" : "http";
    String address = master.replaceFirst("(?i)^https?://", "");
    return Optional.of(at(scheme, HostPort.parse(address, DEFAULT_PORT, "--flinkMaster")));
  }

  static FlinkRest at(String scheme, HostPort address) {
    return new FlinkRest(scheme + "://" + address);
  }

  /** The address as {@code --flinkMaster} takes it. */
  public String address() {
    return url.replaceFirst("^http://", "");
  }

  /** Reads something that every cluster has. */
  <T> T get(String path, Function<JsonElement, T> reader) {
    return find(path, reader).orElseThrow(() -> notFlink(path));
  }

  /** Empty if the cluster has nothing at the path. */
  <T> Optional<T> find(String path, Function<JsonElement, T> reader) {
    return download(
        path,
        body -> {
          try {
            return reader.apply(JsonParser.parseReader(new InputStreamReader(body, UTF_8)));
          } catch (JsonParseException | IllegalStateException | NullPointerException otherShape) {
            throw notFlink(path);
          }
        });
  }

  <T> Optional<T> download(String path, BodyReader<T> reader) {
    return send(ClassicRequestBuilder.get(url + path).build(), reader);
  }

  void post(String path, HttpEntity body) {
    if (send(ClassicRequestBuilder.post(url + path).setEntity(body).build(), in -> true)
        .isEmpty()) {
      throw notFlink(path);
    }
  }

  void patch(String path) {
    send(ClassicRequestBuilder.patch(url + path).build(), in -> true);
  }

  private <T> Optional<T> send(ClassicHttpRequest request, BodyReader<T> reader) {
    try {
      return HTTP.execute(
          request,
          response -> {
            if (response.getCode() == HttpStatus.SC_NOT_FOUND) {
              return Optional.empty();
            }
            HttpEntity entity = response.getEntity();
            InputStream body = entity == null ? InputStream.nullInputStream() : entity.getContent();
            if (response.getCode() >= HttpStatus.SC_REDIRECTION) {
              throw refusal(request, response.getCode(), body);
            }
            return Optional.of(reader.read(body));
          });
    } catch (IOException e) {
      throw StreamsException.service(
          "Cannot reach Flink at %s: %s. Check --flinkMaster, and that the cluster runs."
              .formatted(address(), e.getMessage()),
          e);
    }
  }

  private StreamsException refusal(ClassicHttpRequest request, int status, InputStream body)
      throws IOException {
    // Flink's errors are stack traces inside JSON.
    String text = new String(body.readNBytes(LONGEST_ERROR), UTF_8).replace("\\n", "\n");
    return StreamsException.service(
        "Flink at %s refused %s %s with status %d: %s"
            .formatted(
                address(),
                request.getMethod(),
                request.getPath(),
                status,
                UserText.quote(FlinkFailure.rootMessage(text))));
  }

  private StreamsException notFlink(String path) {
    return StreamsException.service(
        "%s does not answer %s as Flink does. --flinkMaster takes the job manager's REST port."
            .formatted(address(), path));
  }
}
