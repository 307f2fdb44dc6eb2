package io.streamsbeam.engine.internal.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.engine.internal.checkpoint.Recoding;
import io.streamsbeam.engine.internal.element.EventTime;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.runners.core.StateTag;
import org.apache.beam.runners.core.StateTags;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.BigEndianIntegerCoder;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.MapState;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.ValueState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiskStateTest {
  private static final StateNamespace WINDOW = Stores.window(0);
  private static final StateTag<ValueState<byte[]>> VALUE =
      StateTags.value("value", ByteArrayCoder.of());
  private static final StateTag<BagState<byte[]>> BAG = StateTags.bag("bag", ByteArrayCoder.of());
  private static final StateTag<MapState<Integer, byte[]>> MAP =
      StateTags.map("map", VarIntCoder.of(), ByteArrayCoder.of());

  private final Random random = new Random(1);

  @TempDir Path folder;

  /** Reads a number in the old form, and writes it in the new. */
  private static final class Widening extends AtomicCoder<Integer> {
    @Override
    public void encode(Integer value, OutputStream out) throws IOException {
      BigEndianIntegerCoder.of().encode(value, out);
    }

    @Override
    public Integer decode(InputStream in) throws IOException {
      return VarIntCoder.of().decode(in);
    }
  }

  private byte[] noise() {
    byte[] bytes = new byte[1000];
    random.nextBytes(bytes);
    return bytes;
  }

  private static KeyedTimer.Name timer(String family, Object id) {
    return new KeyedTimer.Name(KeyedTimer.Role.USER, family, id.toString());
  }

  @Test
  void aCheckpointWritesOnlyWhatChangedAlsoAfterAResume() throws IOException {
    try (Stores stores = new Stores(folder, 1 << 20)) {
      IntConsumer write =
          key ->
              stores.change(
                  key,
                  store -> {
                    store.state(WINDOW, VALUE).write(noise());
                  });
      IntConsumer add =
          number ->
              stores.change(
                  -1,
                  store -> {
                    store.state(WINDOW, BAG).add(noise());
                    store.state(WINDOW, MAP).put(number, noise());
                  });
      IntStream.range(0, 3000).forEach(write.andThen(add));
      long whole = stores.checkpoint(() -> {});
      assertThat(whole).isGreaterThan(9_000_000);

      for (int round = 0; round < 2; round++) {
        IntStream.range(0, 3000)
            .forEach(key -> stores.at(key, store -> store.state(WINDOW, VALUE).read()));
        IntStream.range(0, 30).forEach(write.andThen(add));
        assertThat(stores.checkpoint(() -> {})).isBetween(90_000L, whole / 20);
        stores.resume(1, Stores.unchanged());
      }
      Iterable<byte[]> bag = stores.at(-1, store -> store.state(WINDOW, BAG).read());
      stores.change(-1, store -> store.clear(WINDOW));
      assertThat(bag).hasSize(3060);
    }
  }

  @Test
  void manyTimersFireInOrderWhileMoreAreSet() throws IOException {
    try (Stores stores = new Stores(folder, 64 << 10)) {
      List<Long> set = new ArrayList<>();
      List<Long> fired = new ArrayList<>();
      KeyedStore only = stores.all().get(0);
      for (long now = 0; now < 100_000; now += 10_000) {
        for (int i = 0; i < 3000 && now < 50_000; i++) {
          long time = now + random.nextInt(50_000);
          set.add(time);
          stores.change(
              i % 2 * i,
              store ->
                  store.setTimer(
                      store.scope(WINDOW),
                      timer("f", set.size()),
                      TimeDomain.EVENT_TIME,
                      time,
                      time));
        }
        for (KeyedTimer timer;
            (timer = only.takeTimerBefore(TimeDomain.EVENT_TIME, now)) != null; ) {
          only.enter(timer);
          fired.add(timer.time());
          only.leave();
        }
      }
      assertThat(fired).isEqualTo(set.stream().sorted().toList());
      assertThat(only.hold()).isEqualTo(EventTime.END);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {4000, 1 << 30})
  void newCodeGetsItsStateRewrittenAndLosesWhatItDropped(long budget) throws IOException {
    Coder<Integer> before = VarIntCoder.of();
    Coder<Integer> after = BigEndianIntegerCoder.of();
    try (Stores stores = new Stores(folder, budget)) {
      for (int i = 0; i < 300; i++) {
        int number = i;
        stores.change(
            i % 3,
            store -> {
              store.state(WINDOW, StateTags.value("last", before)).write(number);
              store.state(WINDOW, StateTags.bag("all", before)).add(number);
              store
                  .state(WINDOW, StateTags.map("squares", before, before))
                  .put(number, number * number);
              store.state(WINDOW, BAG).add(noise());
              store.setTimer(
                  store.scope(WINDOW),
                  timer(number < 200 ? "gone" : "kept", number),
                  TimeDomain.EVENT_TIME,
                  number,
                  number);
            });
      }
      stores.checkpoint(() -> {});
      Widening widening = new Widening();
      stores.resume(
          1,
          new Recoding(
              false,
              Stores.unchanged().flow(),
              null,
              Set.of("bag", "gone"),
              Map.of(
                  "last",
                  StateSpecs.value(widening),
                  "all",
                  StateSpecs.bag(widening),
                  "squares",
                  StateSpecs.map(widening, widening))));

      stores.change(
          1,
          store -> {
            assertThat(store.state(WINDOW, StateTags.value("last", after)).read()).isEqualTo(298);
            assertThat(store.state(WINDOW, StateTags.bag("all", after)).read())
                .hasSize(100)
                .startsWith(1, 4, 7);
            assertThat(store.state(WINDOW, StateTags.map("squares", after, after)).get(7).read())
                .isEqualTo(49);
            assertThat(store.state(WINDOW, BAG).read()).isEmpty();
            assertThat(store.hold()).isEqualTo(200);
          });
    }
  }

  @Test
  void aThreadThatIsInterruptedKeepsItsStateAndItsFlag() throws IOException {
    try (Stores stores = new Stores(folder, 4000)) {
      Thread.currentThread().interrupt();
      IntStream.range(0, 100)
          .forEach(i -> stores.change(0, store -> store.state(WINDOW, BAG).add(noise())));
      Iterable<byte[]> bag = stores.at(0, store -> store.state(WINDOW, BAG).read());
      stores.giveUpCheckpoint();
      assertThat(bag).hasSize(100);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void aStuckThreadThatOutlivesItsJobGetsAnException() throws IOException {
    Stores stores = new Stores(folder, 4000);
    IntStream.range(0, 100)
        .forEach(key -> stores.change(key, store -> store.state(WINDOW, VALUE).write(noise())));
    stores.close();

    assertThat(folder.resolve("spill")).doesNotExist();
    assertThatThrownBy(() -> stores.at(0, store -> store.state(WINDOW, VALUE)))
        .hasMessageContaining("after its job had ended");
  }
}
