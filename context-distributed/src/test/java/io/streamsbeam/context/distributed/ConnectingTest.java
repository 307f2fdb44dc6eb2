package io.streamsbeam.context.distributed;

import static io.streamsbeam.context.standin.Answer.json;
import static io.streamsbeam.context.standin.Answer.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.context.standin.Submissions;
import io.streamsbeam.sdk.StreamsException.Kind;
import io.streamsbeam.translator.context.JobHandle;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectingTest extends StandInFixture {
  @BeforeEach
  void serveOneJob() {
    server.withInstance("").on("GET " + JOBS, json("{'jobs':[{'id':'7'}]}"));
  }

  private JobHandle onlyJob() {
    return context.jobs(parsed()).get(0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "/",
        "/streams/rest/ ",
        "/streams/rest/resources",
        "/streams/rest/instances/prod"
      })
  void theUrlMayBeTheServerTheRootOrAnInstance(String path) {
    options.put("restUrl", server.url() + path);

    assertThat(onlyJob().id()).isEqualTo("7");
    assertThat(server.requests()).allMatch(r -> r.header("Authorization").equals(BASIC));
  }

  @ParameterizedTest
  @CsvSource({
    "127.0.0.1:8443/streams/rest, is not a URL: '127.0.0.1:8443/streams/rest'",
    "https://127.0.0.1:99999, is not a URL",
    "https://ann:s3cret@127.0.0.1, must not hold a user or password",
    "' ', needs --restUrl"
  })
  void aBadUrlIsNamedWithoutItsPassword(String url, String message) {
    options.put("restUrl", url);

    assertThatThrownBy(this::onlyJob)
        .hasFieldOrPropertyWithValue("kind", Kind.INPUT)
        .hasMessageContaining(message)
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void variablesStandInForOptions() {
    variables.put("STREAMS_REST_URL", options.remove("restUrl"));
    variables.put("STREAMS_USERNAME", options.remove("userName"));
    variables.put("STREAMS_PASSWORD", options.remove("userPassword"));

    assertThat(onlyJob().connection().values()).doesNotContain("s3cret");
    assertThat(server.requests().get(0).header("Authorization")).isEqualTo(BASIC);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, s3cret",
    "UTF-8, '\uFEFFs3cret \r\nsecond line\r\n'",
    "UTF-16LE, '\uFEFFs3cret\r\n'",
    "UTF-16BE, 's3cret\n'"
  })
  void thePasswordIsAFilesFirstLineHoweverItWasSaved(Charset charset, String text)
      throws IOException {
    Path file = Files.writeString(folder.resolve("my password"), text, charset);
    options.put("userPassword", file.toString());

    Map<String, String> remembered = onlyJob().connection();

    assertThat(remembered).containsEntry("userPassword", file.toString());
    assertThat(context.jobs(Submissions.options(remembered))).hasSize(1);
    assertThat(server.requests()).allMatch(r -> r.header("Authorization").equals(BASIC));
  }

  @ParameterizedTest
  @CsvSource({
    "wr0ng, Check --userName (now 'ann')",
    "/no/such/file, --userPassword names no file",
    "' ', Give --userPassword"
  })
  void aRefusedLoginSaysWhatToCheck(String password, String advice) {
    server.on("GET /streams/rest/resources", text(401, ""));
    options.put("userPassword", password);

    assertThatThrownBy(this::onlyJob)
        .hasFieldOrPropertyWithValue("kind", Kind.SERVICE)
        .hasMessageContaining(advice)
        .hasMessageNotContaining("/no/such/file");
  }

  @Test
  void thePasswordIsTradedForATokenWhereTheServerOffersThat() {
    server.on(
        "GET /streams/rest/resources",
        json(
            "{'resources':[{'name':'accessTokens','resource':'$/tokens'},"
                + "{'name':'instances','resource':'$/streams/rest/instances'}]}"));
    server.on("POST /tokens", json("{'accessToken':'abc'}"));

    onlyJob();

    assertThat(server.request("POST /tokens").text()).isEqualTo("{\"audience\":[\"streams\"]}");
    assertThat(server.requests())
        .extracting(request -> request.header("Authorization"))
        .containsExactly(BASIC, BASIC, "Bearer abc", "Bearer abc");
  }

  @Test
  void theInstanceIsChosenByItsIdAndDomain() {
    server.on(
        "GET /streams/rest/instances",
        json(
            """
            {'instances':[{'id':'test','self':'$/1','domain':'$/east'},
              {'id':'prod','self':'$/2','domain':'$/east'},
              {'id':'prod','self':'$/3','domain':'$/west','jobs':'$%s'}]}
            """
                .formatted(JOBS)));
    server.on("GET /east", json("{'id':'east'}")).on("GET /west", json("{'id':'west'}"));

    assertThatThrownBy(this::onlyJob).hasMessageContainingAll("several", "test, prod");
    variables.put("STREAMS_INSTANCE_ID", "prud");
    assertThatThrownBy(this::onlyJob).hasMessageContaining("no instance named 'prud'");
    variables.putAll(Map.of("STREAMS_INSTANCE_ID", "prod", "STREAMS_DOMAIN_ID", "west"));
    assertThat(onlyJob().connection())
        .containsEntry("streamsInstanceId", "prod")
        .containsEntry("streamsDomainId", "west");
  }

  @Test
  void anInstanceWithANewerProtocolIsRefused() {
    server.withInstance(",'streamsBeam':{'protocol':2}");

    assertThatThrownBy(this::onlyJob).hasMessageContainingAll("protocol 2", "Upgrade");
  }
}
