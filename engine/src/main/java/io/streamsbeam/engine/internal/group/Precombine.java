package io.streamsbeam.engine.internal.group;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.run.Site;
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
  static final class Combined extends Group {
    long elements = 1;
  }

  private final Combining combining;
  private final Map<List<BoundedWindow>, Map<Object, Combined>> tables = new LinkedHashMap<>();
  private @Nullable List<BoundedWindow> recentWindows;
  private Map<Object, Combined> recent = Map.of();
  private int groups;

  public Precombine(Site site, Flow input, Combining combining) {
    super(site, input, combining);
    this.combining = combining;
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
      finishBundle();
    }
  }

  @Override
  protected void finishBundle() {
    tables.forEach(
        (windows, table) -> {
          Envelope envelope = Envelope.GLOBAL.in(windows);
          for (Combined group : table.values()) {
            group.partial = combining.compact(group.partial);
            output.emit(group, envelope);
          }
        });
    tables.clear();
    recentWindows = null;
    recent = Map.of();
    groups = 0;
    memory.releaseAll();
  }
}
