package io.streamsbeam.context.distributed;

import static io.streamsbeam.context.standin.Answer.hangUp;
import static io.streamsbeam.context.standin.Answer.json;
import static io.streamsbeam.context.standin.Answer.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import io.streamsbeam.context.standin.Answer;
import io.streamsbeam.context.standin.CapturedLog;
import io.streamsbeam.context.standin.Request;
import io.streamsbeam.context.standin.StandInServer;
import io.streamsbeam.context.standin.Submissions;
import io.streamsbeam.sdk.StreamsException.Kind;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The requests that submit a job to IBM Streams over REST, against the documented ones. */
class StreamsSubmitTest extends StandInFixture {
  private static final Answer CREATED = json(201, "{'build':'$/builds/3','self':'$/builds/3'}");

  @AutoClose private final StandInServer builder = new StandInServer();

  @BeforeEach
  void serve() {
    server.withInstance("").on(UPLOAD, json("{'bundleId':'b1'}"));
    server.on("POST " + JOBS, json(201, "{'id':'7'}"));
    builder.on("POST /builds", CREATED).on("DELETE /builds/3", text(204, ""));
    builder.on("PUT /builds/3", json("{}")).on("POST /builds/3/actions", json("{}"));
    builder.on("GET /builds/3", json("{'status':'built','artifacts':'$/artifacts'}"));
    builder.on("GET /artifacts", json("{'artifacts':[{'applicationBundle':'$/made.sab'}]}"));
    builder.on("GET /made.sab", text(200, "compiled"));
  }

  @Test
  void aBundleThatScMadeIsUploadedUntouched() {
    Path bundle = Submissions.foreignBundle(folder);
    options.put("tracingLevel", "debug");

    assertThat(submit(bundle).id()).isEqualTo("7");

    Request upload = server.request(UPLOAD);
    assertThat(upload.header("Content-Type")).isEqualTo("application/x-jar");
    assertThat(bundle).hasBinaryContent(upload.body());
    Request submit = server.request("POST " + JOBS);
    assertThat(submit.header("Content-Type")).startsWith("application/json");
    JsonObject request = submit.json().getAsJsonObject();
    assertThat(request.keySet())
        .containsExactly("application", "preview", "jobConfigurationOverlay");
    assertThat(request.get("application").getAsString()).isEqualTo("b1");
    assertThat(request.get("preview").getAsBoolean()).isFalse();
    assertThat(request.get("jobConfigurationOverlay").toString())
        .startsWith("{\"jobConfigOverlays\":[{")
        .contains(
            "\"jobName\":\"words\"",
            "\"tracing\":\"debug\"",
            "\"submissionParameters\":[{\"name\":\"input\",\"value\":\"a=b,c\"}]",
            "\"parallelRegionConfig\":{\"fusionType\":\"channelIsolation\"}");
    assertThat(server.requests()).allMatch(r -> r.header("Authorization").equals(BASIC));
  }

  @Test
  void ourBundleGoesThroughTheBuildServiceAndLeavesItsSecretsBehind() throws IOException {
    variables.put("STREAMS_BUILD_URL", builder.url() + "/builds");
    options.put("hostJava", "/opt/jdk 17/bin/java");
    options.put("apiToken", "t0ken");
    options.put("traceRuntime", "INFO,Runner=DEBUG");
    builder.on(
        "GET /builds/3",
        json("{'status':'waiting'}"),
        json("{'status':'building'}"),
        json("{'status':'built','artifacts':'$/artifacts'}"));
    Path bundle = Submissions.ourBundle(folder);

    try (CapturedLog log = new CapturedLog()) {
      submit(bundle);

      assertThat(log.text())
          .contains("The remote build: waiting", "The remote build: building")
          .contains("does not get apiToken");
    }
    assertThat(builder.requests().get(0).text())
        .startsWith("{\"type\":\"application\",\"incremental\":false,\"name\":\"beam_words_");
    Submissions.assertIsBuildArchiveOf(builder.request("PUT"), bundle);
    assertThat(builder.request("POST /builds/3/actions").text()).isEqualTo("{\"type\":\"submit\"}");
    assertThat(builder.lines()).endsWith("GET /made.sab", "DELETE /builds/3");
    assertThat(server.request(UPLOAD).text()).isEqualTo("compiled");
    assertThat(server.request("POST " + JOBS).text())
        .contains("{\"name\":\"hostJava\",\"value\":\"/opt/jdk 17/bin/java\"}")
        .contains(
            "{\"name\":\"streamsBeamOptions\",\"value\":\"streamsBeam.jobName=words"
                + "&streamsBeam.traceRuntime=INFO%2CRunner%3DDEBUG\"}")
        .doesNotContain("t0ken", "\"name\":\"streamsBeam.");
  }

  @Test
  void aFailedBuildShowsTheCompilersMessages() {
    variables.put("STREAMS_BUILD_URL", builder.url() + "/builds");
    builder.on("GET /builds/3", json("{'status':'failed','logMessages':'$/log'}"));
    builder.on("GET /log", text(200, "Main.spl:3: CDISP0053E unknown identifier\n"));

    assertThatThrownBy(() -> submit(Submissions.ourBundle(folder)))
        .hasFieldOrPropertyWithValue("kind", Kind.FAILED)
        .hasMessageContainingAll("'failed'", "CDISP0053E unknown identifier");
    assertThat(builder.lines()).endsWith("GET /log", "DELETE /builds/3");
    assertThat(server.requests("POST")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"'', /streams/v1/builds", "/, /streams/v1/builds", "'', /streams/rest/builds"})
  void aBuildUrlWithoutAPathLeadsToTheNewerOrTheOlderApi(String path, String served) {
    variables.put("STREAMS_BUILD_URL", builder.url() + path);
    builder.on("POST " + served, CREATED);

    assertThat(submit(Submissions.ourBundle(folder)).id()).isEqualTo("7");

    assertThat(builder.request("POST " + served).header("Authorization")).isEqualTo(BASIC);
    assertThat(server.request(UPLOAD).text()).isEqualTo("compiled");
  }

  @Test
  void aBuildThatCannotBeDeletedCostsOnlyAWarning() {
    variables.put("STREAMS_BUILD_URL", builder.url() + "/builds");
    builder.on("DELETE /builds/3", text(403, ""));

    try (CapturedLog log = new CapturedLog()) {
      assertThat(submit(Submissions.ourBundle(folder)).id()).isEqualTo("7");

      assertThat(log.text()).contains("The remote build stays on the server", "HTTP 403");
    }
  }

  @Test
  void cloudPakForDatasLoginIsSaidToBeUnsupported() {
    options.remove("restUrl");
    variables.put("CP4D_URL", server.url());

    assertThatThrownBy(() -> submit(Submissions.foreignBundle(folder)))
        .hasFieldOrPropertyWithValue("kind", Kind.INPUT)
        .hasMessageContainingAll("CP4D_URL", "not supported", "--restUrl");
    assertThat(server.requests()).isEmpty();
  }

  @Test
  void withoutACompilerOrStreamtoolTheMessageSaysWhatToSet() {
    assertThatThrownBy(() -> submit(Submissions.ourBundle(folder)))
        .hasMessageContainingAll("STREAMS_BUILD_URL", "STREAMS_INSTALL");

    server.withInstance(",'domain':'$/domain'");
    assertThatThrownBy(() -> submit(Submissions.foreignBundle(folder)))
        .hasMessageContaining("only through streamtool");
    assertThat(server.requests("POST")).isEmpty();
  }

  @Test
  void afterALostReplyTheNewJobIsLookedUpAndNotSubmittedAgain() {
    String older = "{'id':'5','name':'words'}";
    server.on("POST " + JOBS, hangUp());
    server.on(
        "GET " + JOBS,
        json("{'jobs':[" + older + "]}"),
        json("{'jobs':[" + older + ",{'id':'6','name':'other'}]}"),
        json("{'jobs':[" + older + ",{'id':'8','name':'words'}]}"));

    assertThat(submit(Submissions.foreignBundle(folder)).id()).isEqualTo("8");
    assertThat(server.requests("POST " + JOBS)).hasSize(1);
  }

  @Test
  void aLostReplyWithNoNewJobIsLeftToTheUser() {
    server.on("POST " + JOBS, text(504, ""));

    assertThatThrownBy(() -> submit(Submissions.foreignBundle(folder)))
        .hasFieldOrPropertyWithValue("kind", Kind.SERVICE)
        .hasMessageContaining("The job may have started");
    assertThat(server.requests("POST " + JOBS)).hasSize(1);
  }
}
