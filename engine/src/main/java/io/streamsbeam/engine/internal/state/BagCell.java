package io.streamsbeam.engine.internal.state;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.state.BagState;
import org.jspecify.annotations.Nullable;

/** A slot is never written twice, so a reader, on any thread, needs no copy. */
final class BagCell<T> extends Cell implements BagState<T> {
  private static final Object[] NONE = {};

  private final Coder<T> coder;
  private @Nullable Object[] values = NONE;
  private int size;

  BagCell(Coder<T> coder) {
    this.coder = coder;
  }

  @Override
  public void add(T value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, Math.max(2, size + (size >> 1)));
    }
    values[size++] = value;
  }

  @Override
  public Iterable<T> read() {
    return unchecked(Collections.unmodifiableList(Arrays.asList(values).subList(0, size)));
  }

  @Override
  public BagState<T> readLater() {
    return this;
  }

  @Override
  public void clear() {
    values = NONE;
    size = 0;
  }

  @Override
  int size() {
    return size;
  }

  @Override
  boolean holdsNothing() {
    return size == 0;
  }

  @Override
  void save(Encoder out) throws IOException {
    out.writeLong(size);
    for (int i = 0; i < size; i++) {
      coder.encode(unchecked(values[i]), out);
    }
  }

  @Override
  void restore(Decoder in) throws IOException {
    for (long left = in.readLong(); left > 0; left--) {
      add(coder.decode(in));
    }
  }
}
