package io.streamsbeam.engine.internal.state;

import java.util.AbstractMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.state.MapState;
import org.apache.beam.sdk.state.ReadableState;
import org.apache.beam.sdk.state.ReadableStates;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

final class MapCell<K, V> extends TableCell<K, V> implements MapState<K, V> {
  MapCell(Coder<K> keyCoder, Coder<V> valueCoder, Sizes sizes) {
    super(keyCoder, valueCoder, sizes);
  }

  @Override
  public void put(K key, V value) {
    store(key, value);
  }

  /** Returns the earlier value, which is null if this call put one. */
  @Override
  public ReadableState<V> computeIfAbsent(K key, Function<? super K, ? extends V> compute) {
    V earlier = valueOr(key, null);
    if (earlier == null) {
      put(key, compute.apply(key));
    }
    return ReadableStates.immediate(earlier);
  }

  @Override
  public ReadableState<V> get(K key) {
    return getOrDefault(key, null);
  }

  @Override
  public ReadableState<V> getOrDefault(K key, @Nullable V fallback) {
    return later(() -> valueOr(key, fallback));
  }

  @Override
  public ReadableState<Iterable<K>> keys() {
    return later(() -> list(KV::getKey));
  }

  @Override
  public ReadableState<Iterable<V>> values() {
    return later(() -> list(KV::getValue));
  }

  @Override
  public ReadableState<Iterable<Map.Entry<K, V>>> entries() {
    return later(
        () -> list(entry -> new AbstractMap.SimpleEntry<>(entry.getKey(), entry.getValue())));
  }

  private @Nullable V valueOr(K key, @Nullable V fallback) {
    KV<K, V> entry = find(key);
    return entry == null ? fallback : entry.getValue();
  }
}
