package io.streamsbeam.engine.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.engine.internal.element.Casts;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.spill.MemoryBudget;
import io.streamsbeam.engine.internal.spill.SpillSpace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.runners.core.StateNamespaces;
import org.apache.beam.runners.core.StateTag;
import org.apache.beam.runners.core.StateTags;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.junit.jupiter.api.Test;

class KeyedStoreTest {
  private static final StateNamespace WINDOW =
      StateNamespaces.window(GlobalWindow.Coder.INSTANCE, GlobalWindow.INSTANCE);
  private static final KeyedTimer.Name NAME = new KeyedTimer.Name(KeyedTimer.Role.USER, "", "t");

  private final Keys keys = new Keys(Casts.unchecked(ByteArrayCoder.of()));
  private final KeyedStore store =
      new KeyedStore(
          keys,
          Casts.unchecked(GlobalWindow.Coder.INSTANCE),
          new SpillSpace(Path.of("never-made"), new MemoryBudget(1 << 30)),
          new CheckpointPace(0, () -> 0));

  @Test
  void timersThatAreSetMovedAndDeletedAtRandomFireInOrder() {
    Random random = new Random(3);
    Map<Byte, Long> expected = new HashMap<>();
    for (int i = 0; i < 5000; i++) {
      byte key = (byte) random.nextInt(256);
      store.enter(keys.identity(new byte[] {key}));
      if (random.nextInt(4) == 0) {
        store.deleteTimer(store.scope(WINDOW), NAME);
        expected.remove(key);
      } else {
        long time = random.nextInt(1000);
        store.setTimer(store.scope(WINDOW), NAME, TimeDomain.EVENT_TIME, time, time);
        expected.put(key, time);
      }
      store.leave();
      assertThat(store.hold())
          .isEqualTo(expected.values().stream().min(Long::compare).orElse(EventTime.END));
    }

    List<Long> fired = new ArrayList<>();
    for (KeyedTimer timer; (timer = store.takeTimerBefore(TimeDomain.EVENT_TIME, 1000)) != null; ) {
      assertThat(expected.remove(((byte[]) keys.key(timer.keyIdentity()))[0]))
          .isEqualTo(timer.time());
      fired.add(timer.time());
      store.enter(timer);
      store.leave();
    }
    assertThat(fired).isSorted();
    assertThat(expected).isEmpty();
    assertThat(store.cache().onHeap()).isEmpty();
  }

  @Test
  void aKeyWhoseStateIsEmptyIsForgottenWithItsExpiry() {
    StateTag<ValueState<Long>> tag = StateTags.value("value", VarLongCoder.of());
    store.enter(keys.identity(new byte[] {1}));
    store.expireAt(WINDOW, 100, EventTime.END);
    store.state(WINDOW, tag).write(7L);
    store.leave();
    assertThat(store.nextTimer(TimeDomain.EVENT_TIME)).isEqualTo(100);

    store.enter(keys.identity(new byte[] {1}));
    assertThat(store.state(WINDOW, tag).read()).isEqualTo(7);
    store.state(WINDOW, tag).clear();
    store.leave();

    assertThat(store.cache().onHeap()).isEmpty();
    assertThat(store.nextTimer(TimeDomain.EVENT_TIME)).isEqualTo(Long.MAX_VALUE);
  }
}
