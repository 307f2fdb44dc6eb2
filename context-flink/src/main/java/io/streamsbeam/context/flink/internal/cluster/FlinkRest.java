package io.streamsbeam.context.flink.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.context.flink.internal.harness.HostPort;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Collectors;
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
  private static final int LONGEST_ERROR = 256 << 10;
  private static final int MOST_ATTEMPTS = 8;
  private static final Duration RETRY_PAUSE = Duration.ofMillis(200);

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

  /** Flink fails a request that another one overtakes, or that meets a job as it starts or ends. */
  private static final class ServerFault extends Exception {
    private static final long serialVersionUID = 1L;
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
    BodyReader<T> json =
        body -> {
          try {
            return reader.apply(JsonParser.parseReader(new InputStreamReader(body, UTF_8)));
          } catch (JsonParseException | IllegalStateException | NullPointerException otherShape) {
            throw notFlink(path);
          }
        };
    for (int attempt = 1; ; attempt++) {
      try {
        return download(path, json);
      } catch (StreamsException e) {
        if (!(e.getCause() instanceof ServerFault) || attempt == MOST_ATTEMPTS) {
          throw e;
        }
        LockSupport.parkNanos(RETRY_PAUSE.toNanos() * attempt);
      }
    }
  }

  /** The objects in an array of the page at the path; none if there is no such page. */
  List<JsonObject> findAll(String path, String array) {
    return find(path, json -> objects(json, array)).orElse(List.of());
  }

  static List<JsonObject> objects(JsonElement parent, String array) {
    return parent.getAsJsonObject().getAsJsonArray(array).asList().stream()
        .map(JsonElement::getAsJsonObject)
        .toList();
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
    String cause = causeIn(new String(body.readNBytes(LONGEST_ERROR), UTF_8));
    return new StreamsException(
        StreamsException.Kind.SERVICE,
        "Flink at %s refused %s %s with status %d: %s"
            .formatted(
                address(), request.getMethod(), request.getPath(), status, UserText.quote(cause)),
        status >= HttpStatus.SC_SERVER_ERROR ? new ServerFault() : null);
  }

  /** Flink's errors are stack traces inside JSON. */
  private static String causeIn(String answer) {
    try {
      if (JsonParser.parseString(answer) instanceof JsonObject json
          && json.get("errors") instanceof JsonArray errors) {
        return FlinkFailure.rootMessage(
            errors.asList().stream()
                .map(JsonElement::getAsString)
                .collect(Collectors.joining("\n")));
      }
      return answer;
    } catch (JsonParseException notFlinks) {
      return answer;
    }
  }

  private StreamsException notFlink(String path) {
    return StreamsException.service(
        "%s does not answer %s as Flink does. --flinkMaster takes the job manager's REST port."
            .formatted(address(), path));
  }
}
