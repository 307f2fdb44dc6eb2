package io.streamsbeam.engine.internal.state;

import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.state.ReadableState;
import org.apache.beam.sdk.state.ReadableStates;
import org.apache.beam.sdk.state.SetState;
import org.apache.beam.sdk.values.KV;

final class SetCell<T> extends TableCell<T, Void> implements SetState<T> {
  SetCell(Coder<T> coder, Sizes sizes) {
    super(coder, VoidCoder.of(), sizes);
  }

  @Override
  public void add(T value) {
    store(value, null);
  }

  @Override
  public ReadableState<Boolean> addIfAbsent(T value) {
    boolean absent = find(value) == null;
    if (absent) {
      add(value);
    }
    return ReadableStates.immediate(absent);
  }

  @Override
  public ReadableState<Boolean> contains(T value) {
    return later(() -> find(value) != null);
  }

  @Override
  public Iterable<T> read() {
    return list(KV::getKey);
  }

  @Override
  public SetState<T> readLater() {
    return this;
  }
}
