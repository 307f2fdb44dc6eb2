package io.streamsbeam.context.distributed.internal;

import static io.streamsbeam.context.standin.Answer.hangUp;
import static io.streamsbeam.context.standin.Answer.json;
import static io.streamsbeam.context.standin.Answer.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.streamsbeam.context.standin.Answer;
import io.streamsbeam.context.standin.CapturedLog;
import io.streamsbeam.context.standin.FakeTiming;
import io.streamsbeam.context.standin.StandInServer;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.CallFailure;
import io.streamsbeam.http.internal.Login;
import io.streamsbeam.sdk.RemoteContextOptions;
import io.streamsbeam.sdk.StreamsException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RestClientTest {
  private static final String INVALID_TOKEN =
      "{'code':500,'reason':'CDISW5001E CpdApi: invalid platform token','message':'An error.'}";

  private static final String PASSWORD = "p\"ss wörd&<1>";

  @AutoClose private final StandInServer server = new StandInServer();
  private final FakeTiming timing = new FakeTiming();
  private final RemoteContextOptions options =
      PipelineOptionsFactory.as(RemoteContextOptions.class);
  private final Call get = Call.get(server.url() + "/a");

  private RestClient client() {
    StreamsTransport transport = new StreamsTransport(options, timing);
    Login login = Login.basic("ann", PASSWORD, "Check the password.");
    return new RestClient(transport, login, server.url());
  }

  private RestClient tokenClient() {
    RestClient basic = client();
    return basic.with(new TokenLogin(basic, Call.post(server.url() + "/login", null), "t", "end"));
  }

  private List<String> tokensSent() {
    return server.requests("GET /a").stream().map(r -> r.header("Authorization")).toList();
  }

  private static StreamsException failure(Runnable call) {
    StreamsException error = catchThrowableOfType(StreamsException.class, call::run);
    assertThat(error.kind()).isEqualTo(StreamsException.Kind.SERVICE);
    assertThat(error.getMessage().lines()).hasSizeLessThan(3);
    return error;
  }

  @Test
  void readsAreRepeatedWithBackOff() {
    server.on("GET /a", text(503, ""), hangUp(), text(502, ""), json("{'x':'y'}"));

    assertThat(client().json(get).require("x")).isEqualTo("y");
    assertThat(timing.pauseMillis()).containsExactly(250L, 500L, 1000L);
  }

  @ParameterizedTest
  @CsvSource({"7, 7000", "'Thu, 01 Jan 2026 00:01:40 GMT', 100000", "soon, 250"})
  void retryAfterSetsThePause(String header, long millis) {
    server.on("GET /a", text(429, "").header("Retry-After", header), json("{}"));

    client().json(get);

    assertThat(timing.pauseMillis()).containsExactly(millis);
  }

  @Test
  void aVeryLongRetryAfterIsPassedToTheUser() {
    server.on("GET /a", text(503, "").header("Retry-After", "3600"));

    assertThat(failure(() -> client().json(get))).hasMessageEndingWith("Try again in 3600 s.");
    assertThat(server.requests()).hasSize(1);
  }

  @Test
  void aWriteIsRepeatedOnlyWhileTheServerSaysThatItDidNothing() {
    server.on("POST /a", text(503, "").header("Retry-After", "1"), text(503, ""), json("{}"));

    assertThat(failure(() -> client().json(Call.post(get.url(), Body.json("{}")))))
        .hasMessageContaining("HTTP 503");
    assertThat(server.requests()).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          401 | {"message":"Who are you?"} | HTTP 401: Who are you? Check the password.
          403 | {"messages":[{"message":"No"}]} | HTTP 403: No. Ask the server's administrator
          404 | <html><body>Gone</body></html> | HTTP 404 and a web page. Check the URL.
          413 | too big | HTTP 413: too big. The upload is too large
          502 | <!DOCTYPE html><h1>Gone</h1> | HTTP 502 and a web page. Try again later.
          200 | <html><body>Gone</body></html> | gave a web page, not JSON
          200 | [1, 2 | gave text, not JSON
          """)
  void aRefusalIsOneShortMessage(int status, String body, String message) {
    server.on("GET /a", text(status, body));

    assertThat(failure(() -> client().json(get)))
        .hasMessageContaining(get.url())
        .hasMessageContaining(message)
        .hasMessageNotContaining("Gone");
  }

  @Test
  void aRefusedConnectionNamesTheServer() {
    server.close();

    assertThat(failure(() -> client().json(get)))
        .hasMessageStartingWith("Cannot reach " + server.url() + ": Connection refused");
  }

  @Test
  void aReplyThatDripsRunsOutOfTime() {
    options.setRestTimeoutSeconds(1);
    Answer drip =
        (exchange, url) -> {
          timing.pause(Duration.ofSeconds(2));
          exchange.sendResponseHeaders(200, 0);
          while (true) {
            exchange.getResponseBody().write(' ');
            exchange.getResponseBody().flush();
            Thread.sleep(50);
          }
        };
    server.on("GET /a", drip);

    assertThat(failure(() -> client().json(get))).hasMessageContaining("no answer within 1 s");
  }

  @Test
  void anEndlessReplyIsRefusedAtTheLimit() {
    server.on(
        "GET /a",
        (exchange, url) -> {
          exchange.sendResponseHeaders(200, 0);
          while (true) {
            exchange.getResponseBody().write(new byte[1 << 20]);
          }
        });

    assertThat(failure(() -> client().json(get))).hasMessageContaining("limit of 32 MiB");
  }

  @Test
  void noOtherServerIsContactedByLinkOrRedirect() {
    try (StandInServer other = new StandInServer()) {
      server.on("GET /a", text(302, "").header("Location", other.url() + "/b"));

      assertThat(failure(() -> client().json(get))).hasMessageContaining(other.url() + "/b");
      assertThat(failure(() -> client().json(Call.get(other.url() + "/b"))))
          .hasMessageContaining("nothing was sent there");
      assertThat(other.requests()).isEmpty();
    }
  }

  @Test
  void trustIsNotExtendedFromTlsToPlainText() {
    RestClient secure = new RestClient(client().transport(), Login.none(""), "https://127.0.0.1");

    assertThat(secure.alsoTrusting("https://127.0.0.2").trusts("HTTPS://127.0.0.2:443/x")).isTrue();
    assertThat(secure.alsoTrusting("http://127.0.0.2").trusts("http://127.0.0.2")).isFalse();
  }

  @Test
  void aTokenIsKeptUntilShortlyBeforeItExpires() {
    long end = FakeTiming.START.getEpochSecond() + 3600;
    server.on("POST /login", json("{'t':'t-one','end':" + end + "}"), json("{'t':'t-two'}"));
    server.on("GET /a", json("{}"));
    RestClient client = tokenClient();

    client.json(get);
    timing.pause(Duration.ofSeconds(3299));
    client.json(get);
    timing.pause(Duration.ofSeconds(1));
    client.json(get);

    assertThat(tokensSent()).containsExactly("Bearer t-one", "Bearer t-one", "Bearer t-two");
  }

  @Test
  void aRefusedTokenIsRenewedOnce() {
    server.on("POST /login", json("{'t':'t-one'}"), json("{'t':'t-two'}"), json("{'t':'t-three'}"));
    server.on("GET /a", text(401, ""), json("{}"), text(401, ""));
    RestClient client = tokenClient();

    client.json(get);

    assertThat(failure(() -> client.json(get))).hasMessageContaining("fresh token was refused");
    assertThat(tokensSent())
        .containsExactly("Bearer t-one", "Bearer t-two", "Bearer t-two", "Bearer t-three");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{}", INVALID_TOKEN})
  void aTokenIsRenewedOnceAfterAnInternalError(String body) {
    server.on("POST /login", json("{'t':'t-one'}"), json("{'t':'t-two'}"), json("{'t':'t-three'}"));
    server.on("GET /a", json(500, body), json("{}"), json(500, body));
    RestClient client = tokenClient();

    client.json(get);
    assertThat(tokensSent()).containsExactly("Bearer t-one", "Bearer t-two");

    assertThat(failure(() -> client.json(get))).hasMessageContaining("HTTP 500");
    assertThat(server.requests("POST /login")).hasSize(3);
  }

  @Test
  void afterAnInternalErrorAWriteIsRepeatedOnlyIfTheServerBlamesTheToken() {
    server.on("POST /login", json("{'t':'t-one'}"), json("{'t':'t-two'}"), json("{'t':'t-three'}"));
    server.on("POST /a", json(500, INVALID_TOKEN), json("{}"), json(500, "{}"), json("{}"));
    RestClient client = tokenClient();
    Call write = Call.post(server.url() + "/a", null);

    client.json(write);
    assertThat(CallFailure.behind(failure(() -> client.json(write))))
        .hasValueSatisfying(failure -> assertThat(failure.mayHaveTakenEffect()).isTrue());
    client.json(write);

    assertThat(server.requests("POST /a"))
        .map(request -> request.header("Authorization"))
        .containsExactly("Bearer t-one", "Bearer t-two", "Bearer t-two", "Bearer t-three");
  }

  @Test
  void aMissingLoginRouteIsNotTakenForAMissingResource() {
    assertThatThrownBy(() -> RestClient.ifFound(() -> tokenClient().json(get)))
        .hasMessageStartingWith("Cannot log in.");
  }

  @Test
  void noSecretIsShownOrLoggedEvenWhenTheServerEchoesIt() {
    String basic = Base64.getEncoder().encodeToString(("ann:" + PASSWORD).getBytes(UTF_8));
    List<String> secrets =
        List.of(PASSWORD, basic, "tok-123", URLEncoder.encode(PASSWORD, UTF_8), "ss wörd");
    server.on("POST /login", json("{'t':'tok-123'}"));
    server.on("GET /a", text(500, "saw " + String.join(" ", secrets.subList(0, 4)) + "\u001b[2J"));
    StringWriter trace = new StringWriter();

    try (CapturedLog log = new CapturedLog()) {
      failure(() -> tokenClient().json(get)).printStackTrace(new PrintWriter(trace));

      assertThat(trace.toString()).contains("saw *** *** *** ***[2J").doesNotContain(secrets);
      assertThat(log.text()).contains("org.apache.hc").doesNotContain(secrets);
    }
  }

  @ParameterizedTest
  @CsvSource({"0", "1"})
  void aPagedListIsReadToItsEnd(int firstPage) {
    List<String> pages = List.of("{'id':'a'},{'id':'b'}", "{'id':'c'},{'id':'d'}", "{'id':'e'}");
    server.on("GET /a", json("{'total':5,'jobs':[" + pages.get(0) + "]}"));
    for (int i = 0; i < pages.size(); i++) {
      server.on(
          "GET /a?count=2&page=" + (firstPage + i),
          json("{'total':5,'jobs':[" + pages.get(i) + "]}"));
    }

    assertThat(client().list(get, "jobs", "id"))
        .extracting(job -> job.require("id"))
        .containsExactly("a", "b", "c", "d", "e");
  }

  @Test
  void aServerThatIgnoresPagesIsNotAskedForever() {
    server.on("GET /a", json("{'total':5,'jobs':[{'id':'a'}]}"));

    try (CapturedLog log = new CapturedLog()) {
      assertThat(client().list(get, "jobs", "id")).hasSize(1);
      assertThat(log.text()).contains("gives only 1 of its 5 items");
    }
    assertThat(server.requests()).hasSize(3);
  }
}
