package io.streamsbeam.engine.internal.source;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.io.BoundedSource;
import org.apache.beam.sdk.io.CountingSource;
import org.junit.jupiter.api.Test;

class SplitPoolTest {
  @SuppressWarnings("deprecation") // Its successor is a transform, not a source.
  private final BoundedSource<Object> split = unchecked(CountingSource.upTo(10));

  private final List<Integer> woken = new ArrayList<>();
  private final SplitPool pool = new SplitPool(2, woken::add, List.of(split));

  @Test
  void wakesAChannelThatAsksForASplitJustAfterTheLastHasEnded() {
    assertThat(pool.take(0)).isSameAs(split);

    assertThat(pool.isFinished()).isFalse();
    pool.noteFinished();
    assertThat(pool.take(1)).isNull();

    assertThat(woken).contains(1);
    assertThat(pool.isFinished()).isTrue();
  }

  @Test
  void wakesAWaitingChannelForTheRestOfASplit() {
    assertThat(pool.take(0)).isSameAs(split);
    assertThat(pool.take(1)).isNull();

    pool.giveBack(0, split);

    assertThat(woken).containsExactly(1);
    assertThat(pool.take(1)).isSameAs(split);
  }
}
