package io.streamsbeam.engine.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.engine.internal.element.EventTime;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.runners.core.StateTag;
import org.apache.beam.runners.core.StateTags;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.CombiningState;
import org.apache.beam.sdk.state.MapState;
import org.apache.beam.sdk.state.MultimapState;
import org.apache.beam.sdk.state.OrderedListState;
import org.apache.beam.sdk.state.SetState;
import org.apache.beam.sdk.state.State;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.state.WatermarkHoldState;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;
import org.apache.beam.sdk.values.TimestampedValue;
import org.joda.time.Instant;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stores with little room, which are checkpointed and rescaled, against one that has room. */
class RandomStateTest {
  private static final Coder<String> TEXT = StringUtf8Coder.of();
  private static final Coder<Integer> NUMBER = VarIntCoder.of();
  private static final StateTag<ValueState<String>> VALUE = StateTags.value("value", TEXT);
  private static final StateTag<BagState<String>> BAG = StateTags.bag("bag", TEXT);
  private static final StateTag<SetState<Integer>> SET = StateTags.set("set", NUMBER);
  private static final StateTag<MapState<Integer, String>> MAP = StateTags.map("map", NUMBER, TEXT);
  private static final StateTag<MultimapState<Integer, String>> MULTIMAP =
      StateTags.multimap("multimap", NUMBER, TEXT);
  private static final StateTag<OrderedListState<String>> LIST =
      StateTags.orderedList("list", TEXT);
  private static final StateTag<CombiningState<Integer, int[], Integer>> SUM =
      StateTags.combiningValueFromInputInternal("sum", NUMBER, Sum.ofIntegers());
  private static final StateTag<WatermarkHoldState> HOLD =
      StateTags.watermarkStateInternal("hold", TimestampCombiner.EARLIEST);
  private static final List<StateTag<? extends State>> ALL =
      List.of(VALUE, BAG, SET, MAP, MULTIMAP, LIST, SUM, HOLD);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "1, 2000, 3",
    "2, 8000, 3",
    "3, 8000, 60",
    "4, 100000, 2",
    "5, 100000, 200",
    "6, 400000, 20"
  })
  void theDiskAnswersAsTheHeapDoes(long seed, long budget, int keys) throws IOException {
    Random random = new Random(seed);
    try (Stores heap = new Stores(folder.resolve("heap"), 1L << 40);
        Stores cramped = new Stores(folder.resolve("cramped"), budget)) {
      long now = 0;
      for (int round = 0; round < 12; round++) {
        for (int i = 0; i < 1000; i++) {
          long step = random.nextLong();
          now += i % 50 == 0 ? 10 : 0;
          assertThat(step(cramped, step, keys, now))
              .as("round %d, step %d", round, i)
              .isEqualTo(step(heap, step, keys, now));
        }
        long then = now;
        switch (round % 4) {
          case 0 ->
              cramped.checkpoint(
                  () -> {
                    for (int i = 0; i < 200; i++) {
                      assertThat(step(cramped, i, keys, then)).isEqualTo(step(heap, i, keys, then));
                    }
                  });
          case 1 -> cramped.giveUpCheckpoint();
          default -> {
            // What follows the barrier must be gone after the restore.
            cramped.checkpoint(
                () -> random.longs(200).forEach(lost -> step(cramped, lost, keys, then + 50)));
            cramped.resume(
                round % 4 == 2 ? 1 + random.nextInt(3) : cramped.all().size(), Stores.unchanged());
          }
        }
      }
      assertThat(cramped.all()).anyMatch(store -> store.cache().diskIfOpen() != null);
      assertThat(heap.all()).allMatch(store -> store.cache().diskIfOpen() == null);

      for (int key = 0; key < keys; key++) {
        assertThat(cramped.at(key, RandomStateTest::takeAll))
            .isEqualTo(heap.at(key, RandomStateTest::takeAll));
      }
      for (KeyedStore store : cramped.all()) {
        store.cache().writeAll();
        assertThat(store.cache().disk().rows().range(new byte[] {0}, new byte[] {-1})).isEmpty();
      }
    }
  }

  /** Does the same for the same seed, and tells all that could be seen. */
  private static List<Object> step(Stores stores, long seed, int keys, long now) {
    Random random = new Random(seed);
    List<Object> seen = new ArrayList<>();
    if (random.nextInt(20) == 0) {
      seen.add(fire(stores, TimeDomain.values()[random.nextInt(3)], now));
    } else {
      StateNamespace window = Stores.window(random.nextInt(2));
      stores.change(
          random.nextInt(keys),
          store -> {
            for (int left = random.nextInt(4); left >= 0; left--) {
              seen.add(
                  random.nextInt(4) == 0
                      ? useTimers(store, window, random, now)
                      : useState(store, window, random, now));
            }
          });
      // What was read is looked at only now, when its key may have gone to disk.
      seen.replaceAll(read -> read instanceof Iterable<?> values ? texts(values) : read);
    }
    seen.add(stores.all().stream().mapToLong(KeyedStore::hold).min().orElseThrow());
    for (TimeDomain domain : TimeDomain.values()) {
      seen.add(
          stores.all().stream().mapToLong(store -> store.nextTimer(domain)).min().orElseThrow());
    }
    return seen;
  }

  private static List<String> fire(Stores stores, TimeDomain domain, long now) {
    List<String> fired = new ArrayList<>();
    for (KeyedStore store : stores.all()) {
      List<Long> times = new ArrayList<>();
      for (KeyedTimer timer; (timer = store.takeTimerBefore(domain, now)) != null; ) {
        store.enter(timer);
        fired.add(describe(timer));
        times.add(3 * timer.time() + timer.role().compareTo(KeyedTimer.Role.SORT));
        if (timer.role() == KeyedTimer.Role.EXPIRY) {
          store.state(timer.namespace(), HOLD).clear();
          store.clear(timer.namespace());
        }
        store.leave();
      }
      assertThat(times).isSorted();
    }
    return fired.stream().sorted().toList();
  }

  private static Object useTimers(
      KeyedStore store, StateNamespace window, Random random, long now) {
    int id = random.nextInt(90);
    KeyedTimer.Name name = new KeyedTimer.Name(KeyedTimer.Role.USER, "family", "t" + id);
    long time = now + random.nextInt(600);
    long hold = List.of(time, time - random.nextInt(50), EventTime.END).get(random.nextInt(3));
    switch (random.nextInt(12)) {
      case 0, 1 -> store.deleteTimer(store.scope(window), name);
      case 2 -> store.expireAt(window, time + 500, hold);
      case 3 -> store.sortAt(window, time, hold);
      case 4 -> {
        return store.timersIn(window).stream().map(RandomStateTest::describe).sorted().toList();
      }
      default -> store.setTimer(store.scope(window), name, TimeDomain.values()[id % 3], time, hold);
    }
    return "";
  }

  private static Object useState(KeyedStore store, StateNamespace window, Random random, long now) {
    int number = random.nextInt(40);
    String text = "x".repeat(random.nextInt(60)) + number;
    Instant time = Instant.ofEpochMilli(random.nextInt(60) - 20);
    Instant later = Instant.ofEpochMilli(time.getMillis() + random.nextInt(15));
    switch (random.nextInt(34)) {
      case 0 -> store.state(window, VALUE).write(text);
      case 1, 2, 3 -> store.state(window, BAG).add(text);
      case 4, 5 -> {
        return store.state(window, SET).addIfAbsent(number).read();
      }
      case 6 -> store.state(window, SET).remove(number);
      case 7, 8, 9 -> store.state(window, MAP).put(number, text);
      case 10 -> store.state(window, MAP).remove(number);
      case 11, 12 -> store.state(window, MULTIMAP).put(number / 4, text);
      case 13 -> store.state(window, MULTIMAP).remove(number);
      case 14, 15, 16, 17, 18 -> store.state(window, LIST).add(TimestampedValue.of(text, time));
      case 19 -> store.state(window, LIST).clearRange(time, later);
      case 20 -> store.state(window, SUM).add(number);
      case 21 -> store.state(window, HOLD).add(Instant.ofEpochMilli(now + number));
      case 22 ->
          store
              .state(
                  window, ALL.get(random.nextInt(8) == 0 ? number % ALL.size() : ALL.indexOf(HOLD)))
              .clear();
      case 23 -> {
        return store.state(window, BAG).read();
      }
      case 24 -> {
        return store.state(window, LIST).readRange(time, later);
      }
      case 25 -> {
        return String.valueOf(store.state(window, MAP).get(number).read());
      }
      case 26 -> {
        return store.state(window, MULTIMAP).get(number / 4).read();
      }
      case 27 -> {
        return store.state(window, SET).contains(number).read();
      }
      case 28 -> {
        OrderedListCell<String> list = (OrderedListCell<String>) store.state(window, LIST);
        return list.earliest() == null ? "" : list.takeEarliest();
      }
      case 29 -> {
        return store.state(window, MAP).isEmpty().read();
      }
      case 30 -> {
        return readAll(store, window);
      }
      default -> {
        return "";
      }
    }
    return "";
  }

  private static String readAll(KeyedStore store, StateNamespace window) {
    return Arrays.asList(
            store.state(window, VALUE).read(),
            texts(store.state(window, BAG).read()),
            new TreeSet<>(texts(store.state(window, SET).read())),
            texts(store.state(window, MAP).entries().read()).stream().sorted().toList(),
            texts(store.state(window, MULTIMAP).entries().read()).stream().sorted().toList(),
            texts(store.state(window, LIST).read()),
            store.state(window, SUM).read(),
            store.state(window, HOLD).read(),
            store.buffered(window))
        .toString();
  }

  private static List<String> takeAll(KeyedStore store) {
    List<String> all = new ArrayList<>();
    for (StateNamespace window : List.of(Stores.window(0), Stores.window(1))) {
      all.add(readAll(store, window));
      store.state(window, HOLD).clear();
      store.clear(window);
    }
    return all;
  }

  private static String describe(KeyedTimer timer) {
    return List.of(
            timer.keyIdentity(),
            timer.window(),
            timer.name,
            timer.domain(),
            timer.time(),
            timer.hold())
        .toString();
  }

  private static List<String> texts(Iterable<?> values) {
    List<String> texts = new ArrayList<>();
    values.forEach(value -> texts.add(String.valueOf(value)));
    return texts;
  }
}
