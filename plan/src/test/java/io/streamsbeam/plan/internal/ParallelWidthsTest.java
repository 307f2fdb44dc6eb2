package io.streamsbeam.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.StreamsException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParallelWidthsTest {
  @Test
  void theFirstRuleThatMatchesAWholeSegmentWins() {
    ParallelWidths widths = ParallelWidths.parse(" 2 , Device_3/Map=3,Map = 4,a=b=AUTO\r\n");

    assertThat(widths.widthOf(List.of("Device_3/Map"))).isEqualTo(3);
    assertThat(widths.widthOf(List.of("Device_4/Map"))).isEqualTo(4);
    assertThat(widths.widthOf(List.of("Mapper"))).isEqualTo(2);
    assertThat(widths.widthOf(List.of("a=b"))).isEqualTo(Step.AUTO_WIDTH);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Map=x", "0", "-1", "Map=", "=2", "1025", "99999999999", "Map"})
  void aBadEntryIsNamed(String entry) {
    assertThatThrownBy(() -> ParallelWidths.parse("2," + entry))
        .isInstanceOf(StreamsException.class)
        .hasMessageContaining("'" + entry + "'");
  }

  @Test
  void randomTextParsesOrGetsOurMessage() {
    Random random = new Random(5);
    List<String> parts = List.of("1", "7", "0", ",", "=", "/", " ", "auto", "Map", "é", "-", "*");
    for (int round = 0; round < 5000; round++) {
      StringBuilder text = new StringBuilder();
      random.ints(random.nextInt(8), 0, parts.size()).forEach(i -> text.append(parts.get(i)));
      try {
        assertThat(ParallelWidths.parse(text.toString()).widthOf(List.of("Map/é")))
            .isBetween(Step.AUTO_WIDTH, ParallelWidths.MAX_WIDTH);
      } catch (StreamsException e) {
        assertThat(e).hasMessageStartingWith("--parallelWidths: ");
      }
    }
  }
}
