package io.streamsbeam.instance.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.instance.internal.InstanceSettings.Listener;
import io.streamsbeam.instance.internal.auth.Account;
import io.streamsbeam.instance.internal.streams.StreamsPaths;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.Map;

/** An instance in the test's process, on a free loopback port, with a clock that the test moves. */
final class TestInstance implements AutoCloseable {
  static final int UPLOAD_LIMIT = 1 << 20;
  static final String JOBS = StreamsPaths.INSTANCE + "/jobs";

  record Reply(HttpResponse<String> response) {
    int status() {
      return response.statusCode();
    }

    JsonObject json() {
      assertThat(status()).as(response.body()).isBetween(200, 201);
      return JsonParser.parseString(response.body()).getAsJsonObject();
    }

    String header(String name) {
      return response.headers().firstValue(name).orElseThrow();
    }

    void isRefusal(int status, String... parts) {
      assertThat(status()).as(response.body()).isEqualTo(status);
      JsonObject body = JsonParser.parseString(response.body()).getAsJsonObject();
      assertThat(
              body.getAsJsonArray("messages").get(0).getAsJsonObject().get("message").getAsString())
          .contains(parts);
    }
  }

  private final class MovableClock extends Clock {
    @Override
    public Instant instant() {
      return Instant.now().plus(ahead);
    }

    @Override
    public ZoneId getZone() {
      return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
      throw new UnsupportedOperationException();
    }
  }

  final InstanceFolder folder;
  private final Instance instance;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private volatile Duration ahead = Duration.ZERO;

  TestInstance(Path home) throws IOException {
    this(home, new Listener("127.0.0.1", 0, 0, null));
  }

  TestInstance(Path home, Listener listener) throws IOException {
    Map<String, String> environment = Map.of("STREAMS_BEAM_HOME", home.toString());
    folder = new InstanceFolder(environment);
    instance =
        Instance.start(
            new InstanceSettings(listener, UPLOAD_LIMIT, 1), environment, new MovableClock());
  }

  InstanceRecord record() {
    return instance.record();
  }

  void letPass(Duration time) {
    ahead = ahead.plus(time);
  }

  String password() throws IOException {
    return Files.readString(folder.password()).strip();
  }

  static String basic(String user, String password) {
    return "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
  }

  Reply get(String path) throws Exception {
    return call("GET", path, "");
  }

  Reply call(String method, String path, String body) throws Exception {
    return call(method, path, BodyPublishers.ofString(body), "application/json");
  }

  Reply call(String method, String path, BodyPublisher body, String type) throws Exception {
    String login = basic(Account.USER_NAME, password());
    return send(method, path, body, "Authorization", login, "Content-Type", type);
  }

  /** With no headers but these. */
  Reply bare(String method, String path, String body, String... headers) throws Exception {
    return send(method, path, BodyPublishers.ofString(body), headers);
  }

  private Reply send(String method, String path, BodyPublisher body, String... headers)
      throws Exception {
    URI uri = URI.create(record().url()).resolve(path);
    HttpRequest.Builder request = HttpRequest.newBuilder(uri).method(method, body);
    if (headers.length > 0) {
      request.headers(headers);
    }
    return new Reply(client.send(request.build(), HttpResponse.BodyHandlers.ofString()));
  }

  @Override
  public void close() throws IOException {
    instance.close();
  }
}
