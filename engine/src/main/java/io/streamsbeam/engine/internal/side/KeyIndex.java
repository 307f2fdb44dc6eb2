package io.streamsbeam.engine.internal.side;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.element.SizeSampler;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.transforms.Materializations;
import org.jspecify.annotations.Nullable;

/** The pairs of a side input, by key, on the heap. */
final class KeyIndex implements Materializations.MultimapView<Object, Object> {
  private static final int KEY_BYTES = 96;
  private static final int CHARGE_BYTES = 4 << 10;

  private final Keys keys;
  private final List<@Nullable Object> distinctKeys = new ArrayList<>();

  private final Map<Object, List<@Nullable Object>> values = new HashMap<>();

  private KeyIndex(Keys keys) {
    this.keys = keys;
  }

  /** Null if there is no room for it. */
  static @Nullable KeyIndex ifItFits(Iterable<Object> pairs, Flow flow, SideMemory.Share memory) {
    KeyIndex index = new KeyIndex(flow.keys());
    SizeSampler sizes = new SizeSampler(flow.coder());
    // Pairs that are on the heap have been counted.
    boolean decodes = !(pairs instanceof Collection);
    long uncharged = 0;
    for (Object pair : pairs) {
      uncharged +=
          (index.add(pair) ? KEY_BYTES : Long.BYTES) + (decodes ? sizes.estimate(pair) : 0);
      if (uncharged > CHARGE_BYTES) {
        if (!memory.grow(uncharged)) {
          return null;
        }
        uncharged = 0;
      }
    }
    return index;
  }

  /** Tells whether the key is new. */
  private boolean add(Object pair) {
    Object identity = keys.identity(Keys.keyOf(pair));
    List<@Nullable Object> ofKey = values.computeIfAbsent(identity, unused -> new ArrayList<>(1));
    if (ofKey.isEmpty()) {
      distinctKeys.add(keys.key(identity));
    }
    ofKey.add(Keys.valueOf(pair));
    return ofKey.size() == 1;
  }

  @Override
  public Iterable<Object> get() {
    return Collections.unmodifiableList(distinctKeys);
  }

  @Override
  public Iterable<Object> get(@Nullable Object key) {
    return Collections.unmodifiableList(values.getOrDefault(keys.identity(key), List.of()));
  }
}
