package io.streamsbeam.engine.internal.state;

import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.state.MultimapState;
import org.apache.beam.sdk.state.ReadableState;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.collect.Iterables;

final class MultimapCell<K, V> extends TableCell<K, List<V>> implements MultimapState<K, V> {
  MultimapCell(Coder<K> keyCoder, Coder<V> valueCoder, Sizes sizes) {
    super(keyCoder, ListCoder.of(valueCoder), sizes);
  }

  @Override
  public void put(K key, V value) {
    KV<K, List<V>> entry = find(key);
    // A decoded list may be one that cannot grow.
    if (entry != null && entry.getValue() instanceof ArrayList) {
      entry.getValue().add(value);
      changed(entry);
    } else {
      List<V> values = valuesOf(key);
      values.add(value);
      store(key, values);
    }
  }

  @Override
  public ReadableState<Iterable<V>> get(K key) {
    return later(() -> valuesOf(key));
  }

  @Override
  public ReadableState<Boolean> containsKey(K key) {
    return later(() -> find(key) != null);
  }

  @Override
  public ReadableState<Iterable<K>> keys() {
    return later(() -> list(KV::getKey));
  }

  @Override
  public ReadableState<Iterable<Map.Entry<K, V>>> entries() {
    return later(() -> Iterables.concat(list(this::pairs)));
  }

  private List<Map.Entry<K, V>> pairs(KV<K, List<V>> entry) {
    List<Map.Entry<K, V>> pairs = new ArrayList<>();
    for (V value : entry.getValue()) {
      pairs.add(new AbstractMap.SimpleEntry<>(entry.getKey(), value));
    }
    return pairs;
  }

  private List<V> valuesOf(K key) {
    KV<K, List<V>> entry = find(key);
    return entry == null ? new ArrayList<>() : new ArrayList<>(entry.getValue());
  }
}
