package io.streamsbeam.cli.internal.jobs.show;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.StreamsException;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationsTest {
  @ParameterizedTest
  @CsvSource({"90,PT90S", "500ms,PT0.5S", "' 5M ',PT5M", "1h30m,PT90M", "1.5h,PT90M", "7 days,P7D"})
  void readsTimesAsPeopleWriteThem(String text, Duration expected) {
    assertThat(Durations.parse(text, "--timeout")).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-5s", "5x", "m", "1h30", "1..2"})
  void refusesWhatIsUnclear(String text) {
    assertThatThrownBy(() -> Durations.parse(text, "--timeout"))
        .hasMessageContaining("--timeout cannot be '" + text + "'");
  }

  @Test
  void anyTextParsesOrGetsOurMessage() {
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      StringBuilder text = new StringBuilder();
      random.ints(random.nextInt(14), 0, 12).forEach(c -> text.append("0199. smhd-é".charAt(c)));
      try {
        assertThat(Durations.parse(text.toString(), "--timeout"))
            .isBetween(Duration.ZERO, Durations.LONGEST);
      } catch (StreamsException refused) {
        assertThat(refused).hasMessageStartingWith("--timeout cannot be");
      }
    }
  }
}
