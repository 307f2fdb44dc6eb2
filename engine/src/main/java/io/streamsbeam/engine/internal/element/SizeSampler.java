package io.streamsbeam.engine.internal.element;

import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/**
 * Guesses how much heap values take, from the lengths of texts and arrays, or else by encoding a
 * few of them.
 */
public final class SizeSampler {
  private static final int OBJECT_OVERHEAD = 32;
  private static final int HEAP_PER_ENCODED_BYTE = 3;
  private static final int NUMBER_BYTES = 3;
  private static final int LARGE = 8 << 10;
  private static final int MEAN_GAP = 128;

  /** Stops the encoding of a value that is itself backed by disk. */
  private static final int MOST_ENCODED_BYTES = 16 << 20;

  private final Coder<Object> coder;

  /** Whether values show their size without being encoded. */
  private final boolean plain;

  private final Counting counting = new Counting();

  /** The first few values go unmeasured: a tiny job then never starts up its coders. */
  private int untilSample = 4;

  private long mean = OBJECT_OVERHEAD;

  public SizeSampler(Coder<Object> coder) {
    this.plain = isPlain(coder);
    this.coder = coder;
  }

  /** Whether {@link #estimate} looks at each value, at no cost. */
  public boolean isPlain() {
    return plain;
  }

  /** The likely size of a value of this stream, given one more of them. */
  public long estimate(@Nullable Object value) {
    if (plain) {
      return onHeap(plainBytes(value));
    }
    if (HeapWatch.isTight()) {
      return measure(value);
    }
    if (--untilSample <= 0) {
      long size = measure(value);
      // Quick to rise and slow to fall, because guessing too low runs out of memory.
      mean = size > mean ? (mean + size) / 2 : (7 * mean + size) / 8;
      int gap = size > LARGE ? MEAN_GAP / 16 : MEAN_GAP;
      untilSample = 1 + ThreadLocalRandom.current().nextInt(2 * gap);
    }
    return mean;
  }

  public long measure(@Nullable Object value) {
    counting.bytes = 0;
    try {
      coder.encode(value, counting);
    } catch (IOException | RuntimeException e) {
      // Either too large to finish, or not encodable, which is no fault until it must be written.
    }
    return onHeap(counting.bytes);
  }

  /** The likely size of a value that encodes to this many bytes. */
  public static long onHeap(long encodedBytes) {
    return OBJECT_OVERHEAD + HEAP_PER_ENCODED_BYTE * encodedBytes;
  }

  /** Whether a measured size is only the least that the value takes. */
  public static boolean isBeyondMeasure(long size) {
    return size > onHeap(MOST_ENCODED_BYTES);
  }

  private static boolean isPlain(Coder<?> coder) {
    return (coder instanceof KvCoder || coder instanceof NullableCoder)
        ? coder.getCoderArguments().stream().allMatch(SizeSampler::isPlain)
        : coder instanceof StringUtf8Coder
            || coder instanceof ByteArrayCoder
            || coder instanceof VarLongCoder
            || coder instanceof VarIntCoder
            || coder instanceof VoidCoder;
  }

  private static long plainBytes(@Nullable Object value) {
    if (value instanceof KV<?, ?> pair) {
      return plainBytes(pair.getKey()) + plainBytes(pair.getValue());
    }
    return value instanceof String text
        ? text.length() + 1
        : value instanceof byte[] bytes ? bytes.length + 1 : NUMBER_BYTES;
  }

  private static final class Counting extends OutputStream {
    long bytes;

    @Override
    public void write(int value) throws IOException {
      add(1);
    }

    @Override
    public void write(byte[] values, int offset, int length) throws IOException {
      add(length);
    }

    private void add(int length) throws IOException {
      bytes += length;
      if (bytes > MOST_ENCODED_BYTES) {
        throw new IOException("Measured enough");
      }
    }
  }
}
