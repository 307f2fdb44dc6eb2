package io.streamsbeam.context.sas;

import static io.streamsbeam.context.standin.Answer.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.context.standin.Answer;
import io.streamsbeam.context.standin.FakeTiming;
import io.streamsbeam.context.standin.Request;
import io.streamsbeam.context.standin.StandInServer;
import io.streamsbeam.context.standin.Submissions;
import io.streamsbeam.sdk.StreamsException.Kind;
import io.streamsbeam.translator.context.JobHandle;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The requests to the service, to IAM and to Streams, each a stand-in, against the documented. */
class ServiceRequestsTest {
  private static final Answer STOPPED = json("{'enabled':true,'status':'stopped'}");

  @TempDir Path folder;
  @AutoClose private final StandInServer service = new StandInServer();
  @AutoClose private final StandInServer streams = new StandInServer().withInstance("");
  private final Map<String, String> options = new HashMap<>();
  private final FakeTiming timing = new FakeTiming();
  private final StreamingAnalyticsContext context =
      new StreamingAnalyticsContext(Map.of("STREAMS_INSTALL", "/unused"), timing);

  private void credentials(String fields) {
    options.put(
        "vcapServices",
        ("{'streaming-analytics':[{'name':'svc','credentials':{" + fields + "}}]}")
            .replace('\'', '"')
            .replace("$", service.url()));
  }

  private JobHandle submit(Path bundle) {
    return context.submit(Submissions.of(bundle, options));
  }

  private List<String> writes() {
    return service.lines().stream()
        .filter(line -> !line.startsWith("GET"))
        .map(line -> line.replaceFirst("beam_words_\\p{XDigit}+", "NAME"))
        .toList();
  }

  private void assertAllCarry(String authorization) {
    assertThat(service.requests()).allMatch(r -> r.header("Authorization").equals(authorization));
    assertThat(streams.requests()).allMatch(r -> r.header("Authorization").equals(authorization));
  }

  private static void assertIsOverlay(Request request) {
    assertThat(request.header("Content-Type")).startsWith("application/json");
    assertThat(request.json().toString())
        .startsWith("{\"jobConfigOverlays\":")
        .contains("channelIsolation", "a=b,c");
  }

  private static void assertIsBundleForm(Request request, Path bundle) {
    Map<String, Request> parts = request.parts();
    assertThat(parts.keySet()).containsExactly("bundle_file", "job_options");
    assertThat(parts.get("bundle_file").header("Content-Type"))
        .isEqualTo("application/octet-stream");
    assertThat(bundle).hasBinaryContent(parts.get("bundle_file").body());
    assertIsOverlay(parts.get("job_options"));
  }

  @Nested
  class Version2 {
    @AutoClose private final StandInServer iam = new StandInServer();
    private final Answer running =
        json(
            "{'enabled':true,'status':'running','jobs':'$/v2/jobs','streams_self':'%s%s'}"
                .formatted(streams.url(), StandInServer.INSTANCE));

    @BeforeEach
    void serve() {
      credentials(
          "'apikey':'my+key','v2_rest_url':'$/v2','iam_token_url':'" + iam.url() + "/token'");
      iam.on("POST /token", json("{'access_token':'tok-1','expires_in':3600}"));
      service.on("GET /v2", running).on("PATCH /v2", json("{}"));
      service.on("POST /v2/builds", json(201, "{'id':'b1','output_id':'o1'}"));
      service.on("POST /v2/jobs", json("{'id':'7'}")).on("DELETE /v2/jobs/7", json("{}"));
    }

    @Test
    void startsBuildsSubmitsAndCancels() throws IOException {
      service.on("GET /v2", STOPPED, STOPPED, running);
      service.on(
          "GET /v2/builds/b1",
          json("{'status':'notBuilt'}"),
          json("{'status':'built','artifacts':[{'submit_job':'$/v2/jobs?artifact=a1'}]}"));
      Path bundle = Submissions.ourBundle(folder);

      JobHandle job = submit(bundle);
      job.cancel();

      assertThat(writes())
          .containsExactly(
              "PATCH /v2",
              "POST /v2/builds?originator=streams-beam",
              "POST /v2/jobs?artifact=a1",
              "DELETE /v2/jobs/7");
      assertThat(service.request("PATCH").text()).isEqualTo("{\"state\":\"STARTED\"}");
      Map<String, Request> build = service.request("POST /v2/builds").parts();
      assertThat(build.keySet()).containsExactly("build_options", "archive_file");
      assertThat(build.get("build_options").text()).matches("\\{\"buildName\":\"\\w+\"}");
      Submissions.assertIsBuildArchiveOf(build.get("archive_file"), bundle);
      assertIsOverlay(service.request("POST /v2/jobs").parts().get("job_options"));
      assertAllCarry("Bearer tok-1");
      Request login = iam.request("POST /token");
      assertThat(login.header("Content-Type")).startsWith("application/x-www-form-urlencoded");
      assertThat(login.text().split("&", -1))
          .containsExactlyInAnyOrder(
              "apikey=my%2Bkey", "grant_type=urn%3Aibm%3Aparams%3Aoauth%3Agrant-type%3Aapikey");
      assertThat(job.connection()).isEqualTo(Map.of("serviceName", "svc"));
    }

    @Test
    void aBundleThatScMadeIsSubmittedWithoutABuild() {
      Path bundle = Submissions.foreignBundle(folder);

      assertThat(submit(bundle).id()).isEqualTo("7");

      assertThat(writes()).containsExactly("POST /v2/jobs");
      assertIsBundleForm(service.request("POST"), bundle);
    }

    @Test
    void soIsOurBundleToOurInstance() {
      streams.withInstance(",'streamsBeam':{'protocol':1}");
      Path bundle = Submissions.ourBundle(folder);

      submit(bundle);

      assertIsBundleForm(service.request("POST"), bundle);
      assertThat(service.request("POST").header("Idempotency-Key")).isNotBlank();
    }

    @Test
    void aFailedBuildShowsTheCompilersMessages() {
      service.on("GET /v2/builds/b1", json("{'status':'failed'}"));
      service.on(
          "GET /v2/builds/b1?output_id=o1",
          json("{'output':[{'message_text':'CDISP0053E oops'},{'message_text':'key my+key'}]}"));

      assertThatThrownBy(() -> submit(Submissions.ourBundle(folder)))
          .hasFieldOrPropertyWithValue("kind", Kind.FAILED)
          .hasMessage("The remote build ended as 'failed'.\n  CDISP0053E oops\n  key ***");
    }

    @Test
    void aBuildThatNeverEndsRunsOutOfTime() {
      service.on(
          "GET /v2/builds/b1",
          (exchange, url) -> {
            timing.pause(Duration.ofMinutes(10));
            json("{'status':'building'}").send(exchange, url);
          });

      assertThatThrownBy(() -> submit(Submissions.ourBundle(folder)))
          .hasFieldOrPropertyWithValue("kind", Kind.TIMEOUT)
          .hasMessageContaining("still 'building' after 1802 s");
    }

    @Test
    void anArtifactOnAHostThatNobodyNamedGetsNothing() {
      service.on(
          "GET /v2/builds/b1",
          json("{'status':'built','artifacts':[{'submit_job':'" + iam.url() + "/other'}]}"));

      assertThatThrownBy(() -> submit(Submissions.ourBundle(folder)))
          .hasMessageContaining("nothing was sent there");
      assertThat(iam.lines()).containsExactly("POST /token");
    }

    @Test
    void aWrongKeyIsNotShown() {
      iam.on("POST /token", json(400, "{'errorMessage':'API key my+key could not be found'}"));

      assertThatThrownBy(() -> context.jobs(Submissions.options(options)))
          .hasFieldOrPropertyWithValue("kind", Kind.SERVICE)
          .hasMessageContainingAll("Cannot log in", "API key *** could not be found");
      assertThat(service.requests()).isEmpty();
    }

    @Test
    void onlyASubmitStartsTheServiceAndNotADisabledOne() {
      service.on("GET /v2", STOPPED, json("{'enabled':false,'status':'stopped'}"));

      assertThatThrownBy(() -> context.jobs(Submissions.options(options)))
          .hasMessageContaining("'svc' is stopped");
      assertThatThrownBy(() -> submit(Submissions.foreignBundle(folder)))
          .hasMessageContaining("'svc' is disabled");
      assertThat(writes()).isEmpty();
    }
  }

  @Nested
  class Version1 {
    @BeforeEach
    void serve() {
      credentials(
          "'userid':'ann','password':'s3cret','rest_url':'$','status_path':'/status/x',"
              + "'start_path':'/start/x','jobs_path':'/jobs/x','resources_path':'/resources/x',"
              + "'v2_rest_url':'$/unused','iam_token_url':'$/unused'");
      service.on("GET /status/x", STOPPED, json("{'enabled':true,'status':'running'}"));
      service.on("PUT /start/x", json("{}"));
      service.on(
          "GET /resources/x", json("{'streams_rest_url':'" + streams.url() + "/streams/rest'}"));
    }

    @Test
    void startsBuildsSubmitsAndCancels() throws IOException {
      service.on("POST /builds/x", json("{'build':{'id':'b1','output_id':'o1'}}"));
      service.on(
          "GET /builds/x?build_id=b1",
          json(
              "{'builds':[{'id':'b0','status':'failed'},"
                  + "{'id':'b1','status':'built','artifacts':[{'id':'a1'}]}]}"));
      service.on("PUT /builds/x", json("{'jobId':7}")).on("DELETE /jobs/x", json("{}"));
      Path bundle = Submissions.ourBundle(folder);

      submit(bundle).cancel();

      assertThat(writes())
          .containsExactly(
              "PUT /start/x",
              "POST /builds/x?build_name=NAME",
              "PUT /builds/x?artifact_id=a1",
              "DELETE /jobs/x?job_id=7");
      assertThat(service.request("PUT /start").text()).isEqualTo("{}");
      List<Request> parts = List.copyOf(service.request("POST").parts().values());
      assertThat(parts).hasSize(1);
      Submissions.assertIsBuildArchiveOf(parts.get(0), bundle);
      assertIsOverlay(service.request("PUT /builds"));
      assertAllCarry("Basic YW5uOnMzY3JldA==");
    }

    @Test
    void aBundleThatScMadeIsSubmittedWithoutABuild() {
      service.on("POST /jobs/x", json("{'jobId':'7'}"));
      Path bundle = Submissions.foreignBundle(folder);

      assertThat(submit(bundle).id()).isEqualTo("7");

      assertThat(writes()).containsExactly("PUT /start/x", "POST /jobs/x?bundle_id=NAME.sab");
      assertIsBundleForm(service.request("POST"), bundle);
    }
  }
}
