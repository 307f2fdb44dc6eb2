package io.streamsbeam.engine.internal.state;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Keys;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/** A cell whose entries are found by a key, as {@link Keys} compares it. */
abstract class TableCell<K, V> extends Cell {
  private final Keys keys;
  private final Coder<V> valueCoder;
  private final Map<Object, KV<K, V>> table = new LinkedHashMap<>();

  TableCell(Coder<K> keyCoder, Coder<V> valueCoder) {
    this.keys = new Keys(unchecked(keyCoder));
    this.valueCoder = valueCoder;
  }

  public final void clear() {
    table.clear();
  }

  public final void remove(K key) {
    table.remove(keys.identity(key));
  }

  final @Nullable KV<K, V> find(K key) {
    return table.get(keys.identity(key));
  }

  final void store(K key, @Nullable V value) {
    Object identity = keys.identity(key);
    table.put(identity, KV.of(unchecked(keys.key(identity)), value));
  }

  /** A copy, so that the cell may change while a DoFn iterates. */
  final <T> List<T> list(Function<KV<K, V>, T> part) {
    return table.values().stream().map(part).toList();
  }

  @Override
  final int size() {
    return table.size();
  }

  @Override
  final boolean holdsNothing() {
    return table.isEmpty();
  }

  @Override
  final void save(Encoder out) throws IOException {
    out.writeLong(table.size());
    for (KV<K, V> entry : table.values()) {
      keys.coder().encode(entry.getKey(), out);
      valueCoder.encode(entry.getValue(), out);
    }
  }

  @Override
  final void restore(Decoder in) throws IOException {
    for (long left = in.readLong(); left > 0; left--) {
      store(unchecked(keys.coder().decode(in)), valueCoder.decode(in));
    }
  }
}
