package io.streamsbeam.engine.internal.pardo;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.engine.internal.pardo.Lingering.Verdict;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;

class LingeringTest {
  /** The time at which passes, 100 ms apart, are given up. */
  private static long givenUpAt(LongUnaryOperator buffered, LongUnaryOperator submitted) {
    Lingering lingering = new Lingering();
    long now = 0;
    while (lingering.afterPass(1, buffered.applyAsLong(now), submitted.applyAsLong(now), now)
        != Verdict.GIVE_UP) {
      now += Lingering.PASS_MILLIS;
    }
    return now;
  }

  @Test
  void aHeartbeatGetsTenSeconds() {
    assertThat(givenUpAt(now -> 0, now -> 0)).isEqualTo(10_000);
    assertThat(givenUpAt(now -> now, now -> now)).isEqualTo(10_000);
  }

  @Test
  void aTimerThatWaitsWithElementsGetsFiveMinutes() {
    assertThat(givenUpAt(now -> 5, now -> 0)).isEqualTo(300_000);
  }

  @Test
  void eachElementThatIsDoneRenewsTheTime() {
    long gap = 200_000;
    assertThat(givenUpAt(now -> Math.max(0, 3 - now / gap), now -> Math.min(3, now / gap)))
        .isEqualTo(3 * gap + 10_000);
  }
}
