package io.streamsbeam.engine.internal.spill;

import io.streamsbeam.engine.internal.codec.Decoder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Values that are decoded as they are read, by any thread and any number of times. They are stored
 * as runs, each a count and then so many values.
 */
public final class EncodedValues<T extends @Nullable Object> implements Iterable<T> {
  /** Decodes one value. */
  public interface Reader<T extends @Nullable Object> {
    T read(Decoder in) throws IOException;
  }

  private final Supplier<Decoder> bytes;
  private final Reader<T> reader;

  public EncodedValues(Supplier<Decoder> bytes, Reader<T> reader) {
    this.bytes = bytes;
    this.reader = reader;
  }

  @Override
  public Iterator<T> iterator() {
    Decoder in = bytes.get();
    return new Iterator<>() {
      private long left;

      @Override
      public boolean hasNext() {
        try {
          while (left == 0 && in.hasMore()) {
            left = in.readLong();
          }
          return left > 0;
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }

      @Override
      public T next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        left--;
        try {
          return reader.read(in);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }
}
