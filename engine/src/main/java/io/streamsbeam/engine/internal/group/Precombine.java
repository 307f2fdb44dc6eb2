package io.streamsbeam.engine.internal.group;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.element.Parcel;
import io.streamsbeam.engine.internal.run.Holdings;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.watch.HotKeys;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.jspecify.annotations.Nullable;

/**
 * A lifted combiner: combines what one channel sends, before the exchange. Elements that are in the
 * same several windows are combined once for all of them.
 */
public final class Precombine extends TableOperator {
  /** Beyond this a table misses the processor's caches so often that it saves little. */
  private static final int MOST_GROUPS = 1 << 18;

  /** What it sends in place of elements. */
  static final class Combined extends Group implements Parcel {
    long elements = 1;
  }

  private final Combining combining;
  private final HotKeys hotKeys;
  private final Map<List<BoundedWindow>, Map<Object, Combined>> tables = new LinkedHashMap<>();
  private @Nullable List<BoundedWindow> recentWindows;
  private Map<Object, Combined> recent = Map.of();
  private int groups;

  public Precombine(Site site, Flow input, Combining combining) {
    super(site, input, combining);
    this.combining = combining;
    this.hotKeys = job.watch().hotKeys(site.step(), keys);
  }

  /** The identity of the key of something that it sent. */
  public static Object keyOf(@Nullable Object sent) {
    return ((Combined) requireNonNull(sent)).key;
  }

  /** The accumulator of something that it sent. */
  public static @Nullable Object accumulatorOf(@Nullable Object sent) {
    return ((Combined) requireNonNull(sent)).partial;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Only saves a look-up.
  protected void process(@Nullable Object pair, Envelope envelope) {
    if (envelope.windows() != recentWindows) {
      recentWindows = envelope.windows();
      recent = tables.computeIfAbsent(recentWindows, unused -> new HashMap<>());
    }
    Object key = keys.identity(Keys.keyOf(pair));
    long stamp = stampOf(envelope);
    Combined group = recent.get(key);
    long bytes = 0;
    if (group == null) {
      group = new Combined();
      bytes = start(group, key, aggregation.start(Keys.valueOf(pair)), stamp);
      recent.put(key, group);
      groups++;
    } else {
      add(group, Keys.valueOf(pair), stamp);
      group.elements++;
    }
    if (memory.grow(bytes + aggregation.takeGrowth()) || groups == MOST_GROUPS) {
      guarded(this::finishBundle);
    }
  }

  @Override
  protected Holdings measure() {
    return Holdings.kept(memory.bytes(), 0);
  }

  @Override
  protected void finishBundle() {
    tables.forEach(
        (windows, table) -> {
          Envelope envelope = Envelope.GLOBAL.in(windows);
          Combined largest = null;
          long elements = 0;
          for (Combined group : table.values()) {
            largest = largest == null || group.elements > largest.elements ? group : largest;
            elements += group.elements;
            group.partial = combining.compact(group.partial);
            output.emit(group, envelope);
          }
          if (largest != null) {
            hotKeys.add(largest.key, largest.elements, elements);
          }
        });
    tables.clear();
    recentWindows = null;
    recent = Map.of();
    groups = 0;
    memory.releaseAll();
  }
}
