package io.streamsbeam.context.sas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.context.distributed.internal.StreamsTransport;
import io.streamsbeam.context.standin.FakeTiming;
import io.streamsbeam.sdk.RemoteContextOptions;
import io.streamsbeam.sdk.StreamsException.Kind;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nothing here opens a connection. */
class CredentialsTest {
  private static final String TWO =
      """
      {"streaming-analytics": [
        {"name": "test", "credentials": {"apikey": "other"}},
        {"name": "prod é ", "credentials": {"apikey": " k3y "}}
      ]}
      """;

  private final RemoteContextOptions options =
      PipelineOptionsFactory.as(RemoteContextOptions.class);

  private Credentials read(String vcap, String name) {
    options.setVcapServices(vcap);
    options.setServiceName(name);
    return Credentials.read(options, Map.of());
  }

  private static String one(String fields) {
    return "{'streaming-analytics':[{'name':'s','credentials':{%s}}]}"
        .formatted(fields)
        .replace('\'', '"');
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, ''", "UTF-8, '\uFEFF'", "UTF-16LE, '\uFEFF'", "UTF-16BE, ''"})
  void theFileIsReadHoweverItWasSaved(Charset charset, String mark, @TempDir Path folder)
      throws IOException {
    Path file = folder.resolve("my vcap.json");
    Files.writeString(file, mark + TWO.replace("\n", " \r\n"), charset);

    Credentials credentials = read(file + " ", " prod é");

    assertThat(credentials.text("apikey")).isEqualTo("k3y");
    assertThat(credentials.connection())
        .isEqualTo(Map.of("vcapServices", file.toString(), "serviceName", "prod é"));
  }

  @Test
  void aNameMatchesHoweverItsAccentsAndSpacesAreEncoded() {
    assertThat(read(TWO.replace(" é", "\u00A0e\u0301"), "prod é").text("apikey")).isEqualTo("k3y");
    assertThat(read(TWO, "prod e\u0301").text("apikey")).isEqualTo("k3y");
  }

  @Test
  void optionsBeatVariablesAndInlineCredentialsAreNotRemembered() {
    Map<String, String> variables =
        Map.of("VCAP_SERVICES", TWO, "STREAMING_ANALYTICS_SERVICE_NAME", "test");
    assertThat(Credentials.read(options, variables).connection())
        .isEqualTo(Map.of("serviceName", "test"));

    options.setVcapServices(one("'apikey':'mine'"));
    options.setServiceName("s");
    assertThat(Credentials.read(options, variables).text("apikey")).isEqualTo("mine");
  }

  @Test
  void theNameIsNeededOnlyToChoose() {
    assertThat(read(one(""), null).name()).isEqualTo("s");
    assertThatThrownBy(() -> read(TWO, null)).hasMessageContainingAll("--serviceName", "'test'");
    assertThatThrownBy(() -> read(TWO, "Test")).hasMessageContaining("Did you mean test?");
    assertThatThrownBy(() -> read(TWO.replace("prod é", "test"), "test"))
        .hasMessageContaining("'test' twice");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ` ` | needs credentials
          /no/such/vcap.json | no file '/no/such/vcap.json'
          {streaming-analytics:[{apikey:k3y}]} | put it in single quotes
          {"apikey":"k3y"} | must have the form {"streaming-analytics"
          {"streaming-analytics":"k3y"} | must be an array
          {"streaming-analytics":[{"apikey":"k3y"} | not valid JSON
          'apikey':'k3y','apikey':'k3y' | repeats the key 'apikey'
          'apikey':'k3y' | no 'v2_rest_url', nor a 'userid' and 'password'
          'v2_rest_url':'https://127.0.0.1' | no 'apikey'
          'apikey':'k3y','v2_rest_url':'nowhere' | is not a URL: 'nowhere'
          'userid':'u','password':'k3y' | no 'rest_url'
          'userid':'u','password':'k3y','v2_rest_url':'https://127.0.0.1' | no 'apikey'
          """)
  void badCredentialsAreNamedWithoutTheirSecret(String text, String message) {
    String vcap = text.startsWith("'") ? one(text) : text;

    assertThatThrownBy(() -> apiFor(vcap))
        .hasFieldOrPropertyWithValue("kind", Kind.INPUT)
        .hasMessageContaining(message)
        .hasMessageNotContaining("k3y");
  }

  @Test
  void ofTwoSetsOfCredentialsTheCompleteOneIsUsedAndOfTwoCompleteOnesTheFirst() {
    String stale =
        "'apikey':'k3y','v2_rest_url':'https://127.0.0.1','iam_token_url':'https://127.0.0.1',"
            + "'userid':'u','password':'k3y'";
    String server = ",'rest_url':'https://127.0.0.1'";
    String paths = ",'status_path':'/s','jobs_path':'/j','resources_path':'/r'";

    assertThat(apiFor(one(stale))).isInstanceOf(ServiceV2.class);
    assertThat(apiFor(one(stale + server))).isInstanceOf(ServiceV2.class);
    assertThat(apiFor(one(stale + server + paths))).isInstanceOf(ServiceV1.class);
  }

  private ServiceApi apiFor(String vcap) {
    return ServiceApi.of(read(vcap, null), new StreamsTransport(options, new FakeTiming()));
  }

  @ParameterizedTest
  @CsvSource({
    "streams.cloud.ibm.com, iam.cloud.ibm.com",
    "streams.test.cloud.ibm.com, iam.test.cloud.ibm.com",
    "streams.stage1.ng.bluemix.net, iam.test.cloud.ibm.com",
    "streams.ng.bluemix.net, iam.cloud.ibm.com"
  })
  void withoutOurFieldTheTokenUrlFollowsTheServicesHost(String service, String iam) {
    Credentials credentials = read(one("'v2_rest_url':'https://" + service + "/v2/x'"), null);

    assertThat(ServiceV2.tokenUrl(credentials)).isEqualTo("https://" + iam + "/oidc/token");
  }
}
