package io.streamsbeam.instance.internal;

import static io.streamsbeam.instance.internal.TestInstance.JOBS;
import static io.streamsbeam.instance.internal.TestInstance.basic;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.instance.internal.TestInstance.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoginTest {
  private static final String GRANT = "grant_type=urn:ibm:params:oauth:grant-type:apikey";
  private static final String SERVICE = "/v2/streaming_analytics/streams-beam";

  @TempDir static Path home;
  private static TestInstance instance;

  @BeforeAll
  static void start() throws IOException {
    instance = new TestInstance(home);
  }

  @AfterAll
  static void stop() throws IOException {
    instance.close();
  }

  @ParameterizedTest
  @CsvSource({
    "GET, /streams/rest/resources",
    "GET, /streams/rest/instances",
    "POST, /streams/rest/accesstokens",
    "POST, /streams/rest/instances/streams-beam/applicationbundles",
    "POST, /streams/rest/instances/streams-beam/jobs",
    "DELETE, /streams/rest/instances/streams-beam/jobs/1",
    "GET, /streams/rest/instances/streams-beam/jobs/1/applicationlogtrace",
    "GET, /streams/rest/instances/streams-beam/jobs/1/operators/0/metrics",
    "POST, /streams/v1/builds",
    "GET, /v1/status",
    "PUT, /v1/stop",
    "PATCH, /v2/streaming_analytics/streams-beam",
    "POST, /v2/streaming_analytics/streams-beam/jobs",
    "GET, /metrics",
    "GET, /console/",
    "GET, /console/files/main.js",
    "GET, /console/api/jobs",
    "DELETE, /console/api/jobs/1",
    "POST, /console/api/jobs/1/drain",
    "POST, /console/api/jobs/1/stop",
    "POST, /console/api/jobs/1/sample",
    "GET, /console/api/jobs/1/flame-graph",
    "GET, /no/such/route"
  })
  void aRouteWantsTheRightCredentials(String method, String path) throws Exception {
    assertThat(instance.bare(method, path, "").status()).isEqualTo(401);
    for (String wrong :
        List.of(
            basic("streamsadmin", "guess"),
            basic("root", instance.password()),
            "Basic !!",
            "Bearer 99999999999.abcdef")) {
      assertThat(instance.bare(method, path, "", "Authorization", wrong).status()).isEqualTo(401);
    }
  }

  private static int statusWith(String token) throws Exception {
    return instance.bare("GET", SERVICE, "", "Authorization", "Bearer " + token).status();
  }

  @Test
  void aTokenWorksForAnHourAndCannotRenewItself() throws Exception {
    String login = "/streams/rest/accesstokens";
    String token =
        instance
            .call("POST", login, "{\"audience\":[\"streams\"]}")
            .json()
            .get("accessToken")
            .getAsString();

    instance.letPass(Duration.ofMinutes(50));
    assertThat(statusWith(token)).isEqualTo(200);
    assertThat(instance.bare("POST", login, "", "Authorization", "Bearer " + token).status())
        .isEqualTo(401);
    instance.letPass(Duration.ofMinutes(10));
    assertThat(statusWith(token)).isEqualTo(401);
  }

  @Test
  void theApiKeyBuysATokenFromTheFormOrFromTheUrl() throws Exception {
    JsonObject credentials =
        JsonParser.parseString(Files.readString(instance.folder.vcapServices()))
            .getAsJsonObject()
            .getAsJsonArray("streaming-analytics")
            .get(0)
            .getAsJsonObject()
            .getAsJsonObject("credentials");
    String url = credentials.get("iam_token_url").getAsString();
    assertThat(url).startsWith(instance.record().url() + "/");
    String fields = GRANT + "&apikey=" + credentials.get("apikey").getAsString();

    for (Reply reply :
        List.of(
            instance.bare("POST", url, fields), instance.bare("POST", url + "?" + fields, ""))) {
      assertThat(statusWith(reply.json().get("access_token").getAsString())).isEqualTo(200);
    }
    Reply refused = instance.bare("POST", url, GRANT + "&apikey=mistyped");
    refused.isRefusal(401, "API key");
    assertThat(refused.response().body()).doesNotContain("mistyped");
  }

  @Test
  void theConsolesCookieOpensTheConsoleAlone() throws Exception {
    String form = "userName=streamsadmin&password=";
    assertThat(instance.bare("POST", "/console/", form + "guess").status()).isEqualTo(401);

    String cookie =
        instance.bare("POST", "/console/", form + instance.password()).header("Set-Cookie");

    assertThat(cookie).contains("HttpOnly", "SameSite");
    String pair = cookie.substring(0, cookie.indexOf(';'));
    assertThat(instance.bare("GET", "/console/api/jobs", "", "Cookie", pair).status())
        .isEqualTo(200);
    assertThat(instance.bare("POST", JOBS, "{}", "Cookie", pair).status()).isEqualTo(401);
    assertThat(statusWith(pair.substring(pair.indexOf('=') + 1))).isEqualTo(401);
  }

  private static String logIn() throws Exception {
    String form = "userName=streamsadmin&password=" + instance.password();
    return instance.bare("POST", "/console/", form).header("Set-Cookie").split(";", 2)[0];
  }

  private static Reply consoleWith(String cookie) throws Exception {
    return instance.bare("GET", "/console/", "", "Cookie", cookie);
  }

  @Test
  void aConsoleLoginEndsByItselfOrByLoggingOutAndTheFormSaysWhich() throws Exception {
    String first = logIn();
    String second = logIn();

    instance.bare("POST", "/console/logout", "", "Cookie", first);
    assertThat(consoleWith(first).status()).isEqualTo(401);
    assertThat(consoleWith(first).response().body()).contains("was logged out");
    assertThat(consoleWith(second).status()).isEqualTo(200);

    instance.letPass(Duration.ofHours(12));
    assertThat(consoleWith(second).status()).isEqualTo(401);
    assertThat(consoleWith(second).response().body()).contains("lasts 12 hours");
    assertThat(consoleWith(second.replaceFirst("=1", "=9")).status()).isEqualTo(401);
    logIn();
    assertThat(home.resolve("instance/logins").toFile().list()).hasSize(1);
  }

  @Test
  void aPageOfAnotherSiteIsRefusedEvenWithThePassword() throws Exception {
    String login = basic("streamsadmin", instance.password());

    instance
        .bare("PUT", "/v1/stop", "{}", "Authorization", login, "Origin", "http://localhost:1")
        .isRefusal(403, "other sites");
  }
}
