package io.streamsbeam.engine.internal.side;

import io.streamsbeam.engine.internal.element.Keys;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.transforms.Materializations;
import org.jspecify.annotations.Nullable;

/** The pairs of a side input, by key. */
final class KeyIndex implements Materializations.MultimapView<Object, Object> {
  private final Keys keys;
  private final List<@Nullable Object> distinctKeys = new ArrayList<>();

  private final Map<Object, List<@Nullable Object>> values = new HashMap<>();

  KeyIndex(Iterable<Object> pairs, Keys keys) {
    this.keys = keys;
    for (Object pair : pairs) {
      Object identity = keys.identity(Keys.keyOf(pair));
      List<@Nullable Object> ofKey = values.computeIfAbsent(identity, unused -> new ArrayList<>(1));
      if (ofKey.isEmpty()) {
        distinctKeys.add(keys.key(identity));
      }
      ofKey.add(Keys.valueOf(pair));
    }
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
