package io.streamsbeam.sdk.internal.topic.broker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BrokerAddressTest {
  @TempDir Path home;

  private BrokerAddress find(String... arguments) {
    return BrokerAddress.find(
        PipelineOptionsFactory.fromArgs(arguments).create(),
        Map.of("STREAMS_BEAM_HOME", home.toString(), "STREAMS_TOPIC_PASSWORD", "s3cret\n"));
  }

  @ParameterizedTest
  @CsvSource({
    "localhost, mqtt://localhost:1883",
    "' tcp://localhost:5/ ', mqtt://localhost:5",
    "MQTTS://localhost, mqtts://localhost:8883",
    "ssl://[::1]:9, mqtts://[::1]:9"
  })
  void theUsualSpellingsOfABrokerAreUnderstood(String given, String url) {
    BrokerAddress address = find("--topicBroker=" + given, "--topicUserName=ann");

    assertThat(address.url()).hasToString(url);
    assertThat(address.password()).isEqualTo("s3cret");
    assertThat(address.toString()).doesNotContain("s3cret");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"http://localhost", "mqtt://", "localhost:99999", "mqtt://a:s3cret@localhost"})
  void anythingElseIsRefusedWithoutAPassword(String given) {
    assertThatThrownBy(() -> find("--topicBroker=" + given))
        .hasMessageStartingWith("--topicBroker")
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void withoutAnInstanceTheMessageSaysHowToStartOne() {
    assertThatThrownBy(this::find)
        .hasMessageContainingAll("streams-beam instance start", "--topicBroker");
  }

  @Test
  void theFirstFormatOfTheInstancesFileIsReadAndANewerOneRefused() throws IOException {
    Path file = Files.createDirectory(home.resolve("instance")).resolve("broker.json");
    String json = "{'format':1,'url':'mqtt://127.0.0.1:7','userName':'u','password':'p'}";

    Files.writeString(file, json.replace('\'', '"'));
    assertThat(find()).hasToString("the instance's broker at mqtt://127.0.0.1:7");

    Files.writeString(file, "{\"format\":2}");
    assertThatThrownBy(this::find).hasMessageContaining("has format 2");
  }
}
