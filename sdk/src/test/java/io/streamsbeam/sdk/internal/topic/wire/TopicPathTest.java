package io.streamsbeam.sdk.internal.topic.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.datatypes.MqttTopicFilter;
import io.streamsbeam.sdk.StreamsException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopicPathTest {
  private static final List<String> PIECES =
      List.of(
          "a", "b", "/", "/", "/", "+", "#", "%", "%25", "$", " ", "é", "😀", "\0", "\n", "\uFFFF",
          "\uD800");

  @ParameterizedTest
  @CsvSource({
    "a/b, a/b, true", "a/b, a/B, false", "a/+, a/b, true", "a/+, a/, true", "a/+, a, false",
    "a/+, a/b/c, false", "a/#, a, true", "a/#, a/b/c, true", "'#', /, true", "+/+, /a, true",
    "+, /a, false", "a//b, a/b, false", "a/, a//, false", "'#', $SYS/a, true"
  })
  void aFilterMatchesLevelByLevel(String filter, String name, boolean matches) {
    assertThat(TopicPath.filter(filter).matches(TopicPath.name(name))).isEqualTo(matches);
  }

  @Test
  void aBadTopicIsRefusedWithItsFault() {
    assertThatThrownBy(() -> TopicPath.name("")).hasMessageContaining("is empty");
    assertThatThrownBy(() -> TopicPath.name("a\0")).hasMessageContaining("NUL");
    assertThatThrownBy(() -> TopicPath.name("a/+")).hasMessageContainingAll("'a/+'", "subscriber");
    assertThatThrownBy(() -> TopicPath.filter("a/b#")).hasMessageContaining("inside a level");
    assertThatThrownBy(() -> TopicPath.filter("#/a")).hasMessageContaining("last level");
    assertThatThrownBy(() -> TopicPath.name("a".repeat(4097))).hasMessageContaining("4096");
    assertThatThrownBy(() -> TopicPath.name("/".repeat(128))).hasMessageContaining("128 levels");
  }

  @Test
  void theLayoutOnTheBrokerIsTheDocumentedOne() {
    assertThat(TopicPath.name("a//50% é\n").onBroker("java.lang.String"))
        .isEqualTo("streams-beam/1/data/java.lang.String/a/%/50%25 é%0A");
  }

  @Test
  void theLongestTopicFitsIntoMqtt() {
    String topic = TopicPath.name("\uFFFF".repeat(TopicPath.MAX_LENGTH)).onBroker("T");
    assertThat(MqttTopic.of(topic).toString()).isEqualTo(topic);
  }

  @Test
  void anyTextIsRefusedOrMatchesOnTheBrokerAsItDoesHere() {
    Random random = new Random(7);
    Map<String, String> namesByMqttTopic = new HashMap<>();
    int matches = 0;
    for (int i = 0; i < 30_000; i++) {
      TopicPath name = parsedOrNull(random, TopicPath::name);
      TopicPath filter = parsedOrNull(random, TopicPath::filter);
      if (name != null && filter != null) {
        String topic = name.onBroker("T");
        assertThat(namesByMqttTopic.computeIfAbsent(topic, t -> name.text()))
            .isEqualTo(name.text());
        assertThat(MqttTopicFilter.of(filter.onBroker("T")).matches(MqttTopic.of(topic)))
            .as("%s on %s", filter, name)
            .isEqualTo(filter.matches(name));
        matches += filter.matches(name) ? 1 : 0;
      }
    }
    assertThat(matches).isGreaterThan(300);
  }

  private static TopicPath parsedOrNull(Random random, Function<String, TopicPath> parser) {
    String text =
        random
            .ints(random.nextInt(5), 0, PIECES.size())
            .mapToObj(PIECES::get)
            .collect(Collectors.joining());
    try {
      TopicPath path = parser.apply(text);
      assertThat(path.text()).isEqualTo(text);
      return path;
    } catch (StreamsException e) {
      assertThat(e).hasMessageStartingWith("The topic '");
      return null;
    }
  }
}
