package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.EncodedKey;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.LongBinaryOperator;
import org.apache.beam.sdk.coders.Coder;
import org.jspecify.annotations.Nullable;

/**
 * Pairs of a GroupByKey that are bound for disk. Encoded as they come and sorted once, they cost
 * neither a look-up in a table nor the collector's time.
 */
final class EncodedPairs {
  /** Two offsets, a stamp and a place in the sort. */
  private static final int INDEX_BYTES = 24;

  private final Coder<Object> keyCoder;
  private final Collecting values;
  private final LongBinaryOperator combiner;
  private final Encoder bytes = new Encoder();

  /** The key of pair i starts at offset 2i, its value at 2i + 1, and the next pair at 2i + 2. */
  private int[] offsets = new int[3];

  private long[] stamps = new long[1];
  private int size;

  EncodedPairs(Coder<Object> keyCoder, Collecting values, LongBinaryOperator combiner) {
    this.keyCoder = keyCoder;
    this.values = values;
    this.combiner = combiner;
  }

  /** Returns the bytes that the pair takes, with the room that growing arrays keep spare. */
  long add(@Nullable Object key, @Nullable Object value, long stamp) throws IOException {
    if (size == stamps.length) {
      stamps = Arrays.copyOf(stamps, 2 * size);
      offsets = Arrays.copyOf(offsets, 4 * size + 1);
    }
    int start = offsets[2 * size];
    keyCoder.encode(key, bytes);
    offsets[2 * size + 1] = (int) bytes.position();
    values.writeValue(value, bytes);
    offsets[2 * size + 2] = (int) bytes.position();
    stamps[size++] = stamp;
    return 2 * (INDEX_BYTES + bytes.position() - start);
  }

  /** Writes the pairs as a run of {@link GroupRecords}, and keeps them. */
  void writeRun(Encoder out) throws IOException {
    long[] order = sorted();
    Encoder chunk = new Encoder();
    Group head = new Group();
    for (int at = 0; at < size; ) {
      int first = (int) order[at];
      head.stamp = stamps[first];
      do {
        int pair = (int) order[at++];
        head.stamp = combiner.applyAsLong(head.stamp, stamps[pair]);
        int value = offsets[2 * pair + 1];
        chunk.write(bytes.array(), value, offsets[2 * pair + 2] - value);
      } while (at < size && !Collecting.isFull(chunk) && compareKeys(first, (int) order[at]) == 0);
      Collecting.endChunk(chunk);
      byte[] key = Arrays.copyOfRange(bytes.array(), offsets[2 * first], offsets[2 * first + 1]);
      GroupRecords.writeRecord(key, head, chunk, out);
    }
  }

  /** The pairs in the order of a run, each as its key's hash above its own number. */
  private long[] sorted() {
    long[] order = new long[size];
    for (int pair = 0; pair < size; pair++) {
      long hash = EncodedKey.hash(bytes.array(), offsets[2 * pair], offsets[2 * pair + 1]);
      order[pair] = (hash << Integer.SIZE) | pair;
    }
    Arrays.sort(order);
    for (int from = 0, to = 0; from < size; from = to) {
      boolean oneKey = true;
      while (++to < size && order[to] >> Integer.SIZE == order[from] >> Integer.SIZE) {
        oneKey = oneKey && compareKeys((int) order[from], (int) order[to]) == 0;
      }
      if (!oneKey) {
        sortByKey(order, from, to);
      }
    }
    return order;
  }

  private void sortByKey(long[] order, int from, int to) {
    long[] part =
        Arrays.stream(order, from, to)
            .boxed()
            .sorted((one, two) -> compareKeys(one.intValue(), two.intValue()))
            .mapToLong(Long::longValue)
            .toArray();
    System.arraycopy(part, 0, order, from, part.length);
  }

  private int compareKeys(int one, int two) {
    byte[] all = bytes.array();
    return Arrays.compareUnsigned(
        all, offsets[2 * one], offsets[2 * one + 1], all, offsets[2 * two], offsets[2 * two + 1]);
  }
}
