package io.streamsbeam.tests.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.JsonObject;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One application through both remote contexts. Client and instance share no folder. */
class RemoteContextsIT {
  private static final String SERVICE = "STREAMING_ANALYTICS_SERVICE";

  @TempDir static Path serverFolder;
  @TempDir static Path clientFolder;
  private static Product server;
  private static Product client;
  private static JsonObject instance;
  private static Path app;

  @BeforeAll
  static void startAnInstanceAndBundleTheApplication() throws IOException {
    server = new Product(serverFolder);
    client = new Product(clientFolder);
    Started starting = server.start("instance", "start", "--port", 0, "--detach", "--json");
    app = Greeter.install(client);
    client
        .run("bundle", "--jar", app, "-o", "endless.sab", "--endless", Greeter.STAGING)
        .succeeded();
    instance = starting.finish().succeeded().json().getAsJsonObject();
    Files.writeString(client.path("password"), instance.get("userPassword").getAsString() + "\r\n");
  }

  @AfterAll
  static void stop() {
    client.close();
    server.close();
  }

  private static String option(String name) {
    return "--" + name + "=" + instance.get(name).getAsString();
  }

  private static Outcome runIn(String context, Object... arguments) {
    List<String> connection =
        context.equals(SERVICE)
            ? List.of(option("vcapServices"), option("serviceName"))
            : List.of(option("restUrl"), option("userName"), "--userPassword=password");
    return client.run(
        Stream.of(List.of(arguments), List.of("--contextType=" + context), connection)
            .flatMap(List::stream)
            .toArray());
  }

  @ParameterizedTest
  @ValueSource(strings = {"DISTRIBUTED", SERVICE})
  void aBundleRunsWithItsFilesAndParametersShowsMetricsAndLogAndIsCancelled(String context) {
    JsonObject job =
        runIn(context, "submit", "endless.sab", "-P", "greeting=a=b, c", "--detach", "--json")
            .succeeded()
            .json()
            .getAsJsonObject();
    String id = job.get("id").getAsString();
    assertThat(job.get("state").getAsString()).isEqualTo("RUNNING");
    assertThat(job.get("context").getAsString()).isEqualTo(context);

    // From here on the job's folder knows where it went.
    await()
        .atMost(Started.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(
                        client.run("metrics", "--job", id, "--name", "greeted").succeeded().out())
                    .containsPattern("greeter::greeted .*2"));
    assertThat(client.run("logs", "--job", id).succeeded().out())
        .contains("a=b, c Ada (null)", "a=b, c Grace (null)");
    client.run("cancel", "--job", id).succeeded();

    assertThat(runIn(context, "jobs").succeeded().out()).containsPattern(id + " .*CANCELLED");
  }

  @Test
  void anApplicationWaitsForItsJobAndQueriesItsMetrics() {
    Outcome outcome =
        runIn(SERVICE, "submit", "--jar", app, "--greeting=Hi", Greeter.STAGING).succeeded();

    assertThat(outcome.out().lines()).containsExactly("state DONE", "greeted 2");
  }

  @Test
  void version2CredentialsWorkBesideAStaleUserAndPassword() throws IOException {
    String vcap = Files.readString(Path.of(instance.get("vcapServices").getAsString()));
    String stale = "\"userid\":\"former\",\"password\":\"forgotten\",\"v2_rest_url\"";
    Files.writeString(client.path("stale.json"), vcap.replace("\"v2_rest_url\"", stale));
    assertThat(client.path("stale.json")).content().contains("former");

    client
        .run("jobs", "--contextType=" + SERVICE, "--vcapServices=stale.json", option("serviceName"))
        .succeeded();
  }

  @Test
  void aFailedJobGivesStatus1AndItsCauseAndNoTraceLevelShowsASecret() {
    Outcome outcome =
        runIn(
                "DISTRIBUTED",
                "submit",
                "endless.sab",
                "-P",
                "greeting=boom",
                "--wait",
                "--tracingLevel=TRACE")
            .exitedWith(1);

    assertThat(outcome.err())
        .contains("Greet", "IllegalStateException: nobody greets like that")
        .doesNotContain(instance.get("userPassword").getAsString(), "Basic ", "Bearer ");
  }
}
