package io.streamsbeam.engine.internal.watch;

import io.streamsbeam.engine.internal.element.ElementText;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.plan.internal.StepVitals;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The keys that take most of one step's input, by Misra and Gries's counting. A count is never too
 * high, and at most a sixty-fourth of the total too low. Any thread may add.
 */
public final class HotKeys {
  private static final int MOST_KEYS = 64;
  private static final double HOT = 0.2;

  /** Of fewer elements, any key may take a large part by chance. */
  private static final long FEWEST_ELEMENTS = 200;

  /** A stream's counts are halved this often, so that they follow a change. */
  private static final long HALF_LIFE_MILLIS = 10_000;

  private final Keys keys;
  private final boolean showsElements;

  // Under the monitor.
  private final Map<Object, Long> counts = new HashMap<>();
  private long total;
  private long sinceHalvedMillis;
  private @Nullable Object named;
  private @Nullable String name;

  HotKeys(Keys keys, boolean showsElements) {
    this.keys = keys;
    this.showsElements = showsElements;
  }

  /** Counts elements, of which some had a key, given by its identity. */
  public synchronized void add(Object identity, long ofKey, long elements) {
    total += elements;
    counts.merge(identity, ofKey, Long::sum);
    if (counts.size() > MOST_KEYS) {
      long least = Collections.min(counts.values());
      counts.replaceAll((key, count) -> count - least);
      counts.values().removeIf(count -> count == 0);
    }
  }

  /** A key that has become hot only now is told after the next review. */
  synchronized Optional<StepVitals.HotKey> hottest() {
    return hot()
        .filter(key -> key.getKey().equals(named) && name != null)
        .map(
            key ->
                new StepVitals.HotKey(
                    showsElements ? name : null,
                    Math.round(100.0 * key.getValue() / total) / 100.0));
  }

  /** On the watch's thread, since naming a key runs its coder and its toString. */
  void review(long agedMillis) {
    Object identity;
    synchronized (this) {
      sinceHalvedMillis += agedMillis;
      if (sinceHalvedMillis >= HALF_LIFE_MILLIS && total >= 2 * FEWEST_ELEMENTS) {
        sinceHalvedMillis = 0;
        total /= 2;
        counts.replaceAll((key, count) -> count / 2);
      }
      identity = hot().map(Map.Entry::getKey).filter(key -> !key.equals(named)).orElse(null);
    }
    if (identity != null) {
      // A null key is what Beam gives a global combine, so it is meant to have everything.
      Object key = keys.key(identity);
      String text = key == null ? null : showsElements ? ElementText.of(key) : "";
      synchronized (this) {
        named = identity;
        name = text;
      }
    }
  }

  private Optional<Map.Entry<Object, Long>> hot() {
    return counts.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .filter(key -> total >= FEWEST_ELEMENTS && key.getValue() >= HOT * total);
  }
}
