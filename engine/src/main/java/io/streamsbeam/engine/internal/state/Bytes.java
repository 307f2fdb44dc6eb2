package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.spill.EncodedValues;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Encodes to and decodes from arrays, for callers that cannot throw a checked exception. */
final class Bytes {
  static final byte[] NONE = {};

  interface Writing {
    void writeTo(Encoder out) throws IOException;
  }

  private Bytes() {}

  static byte[] of(Writing writing) {
    Encoder out = new Encoder();
    try {
      writing.writeTo(out);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot encode state: " + e.getMessage(), e);
    }
    return out.takeBytes();
  }

  static <T extends @Nullable Object> T read(byte[] bytes, EncodedValues.Reader<T> reader) {
    try {
      return reader.read(new Decoder(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot decode state: " + e.getMessage(), e);
    }
  }

  /** Bytes that sort as the numbers do. */
  static byte[] sortable(long... numbers) {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * numbers.length);
    for (long number : numbers) {
      bytes.putLong(number ^ Long.MIN_VALUE);
    }
    return bytes.array();
  }

  static long sortableAt(byte[] bytes, int offset) {
    return ByteBuffer.wrap(bytes).getLong(offset) ^ Long.MIN_VALUE;
  }
}
