package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.disk.BufferedRows;
import io.streamsbeam.engine.internal.disk.RowBatch;
import io.streamsbeam.engine.internal.disk.SortedRows;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Rows in the order of a time, a rank and a number. The first few are also kept on the heap. */
final class TimeIndex {
  private static final int BATCH = 512;

  private final BufferedRows rows;
  private final byte tag;

  /** Every row before {@link #unread}. So no scan passes again over rows that were deleted. */
  private final NavigableMap<byte[], byte[]> front = new TreeMap<>(SortedRows.ORDER);

  /** Null if all rows are in front. */
  private byte @Nullable [] unread;

  TimeIndex(BufferedRows rows, int tag) {
    this.rows = rows;
    this.tag = (byte) tag;
    this.unread = new byte[] {this.tag};
  }

  /** Compares two rows, also of different indexes. */
  static boolean isBefore(byte[] key, byte[] other) {
    return Arrays.compareUnsigned(key, 1, key.length, other, 1, other.length) < 0;
  }

  static long timeOf(byte[] key) {
    return Bytes.sortableAt(key, 1);
  }

  byte[] key(long time, int rank, long number) {
    return ByteBuffer.allocate(2 + 2 * Long.BYTES)
        .put(tag)
        .putLong(time ^ Long.MIN_VALUE)
        .put((byte) rank)
        .putLong(number)
        .array();
  }

  void add(byte[] key, byte[] value) {
    rows.put(key, value);
    if (unread == null || SortedRows.ORDER.compare(key, unread) < 0) {
      front.put(key, value);
      if (front.size() > 4 * BATCH) {
        unread = front.pollLastEntry().getKey();
      }
    }
  }

  void remove(byte[] key) {
    rows.delete(key, 0);
    front.remove(key);
  }

  Map.@Nullable Entry<byte[], byte[]> first() {
    while (front.isEmpty() && unread != null) {
      RowBatch batch = rows.scan(unread, new byte[] {(byte) (tag + 1)}, BATCH);
      batch.rows().forEach(row -> front.put(row.key(), row.value()));
      unread = batch.next();
    }
    return front.firstEntry();
  }

  /** The largest {@code long} if there is no row. */
  long earliest() {
    Map.Entry<byte[], byte[]> first = first();
    return first == null ? Long.MAX_VALUE : timeOf(first.getKey());
  }
}
