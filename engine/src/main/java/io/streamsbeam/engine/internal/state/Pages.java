package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.disk.Row;
import io.streamsbeam.engine.internal.spill.EncodedValues;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.collect.Iterables;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one collection that is too large to be read and written with its scope. Their keys
 * begin with a number that is never used again.
 */
final class Pages {
  private static final int PREFIX = 1 + Long.BYTES;

  private final DiskStore disk;
  private final long id;

  /** The elements in the rows. */
  long count;

  /** Numbers rows in the order in which they were added. */
  long next;

  /** In an ordered list, no timestamp is earlier. So no scan passes over what was cleared. */
  long floor = Long.MAX_VALUE;

  Pages(DiskStore disk, long id) {
    this.disk = disk;
    this.id = id;
  }

  static void write(@Nullable Pages pages, Encoder out) throws IOException {
    out.writeBoolean(pages != null);
    if (pages != null) {
      out.writeLong(pages.id);
      out.writeLong(pages.count);
      out.writeLong(pages.next);
      out.writeLong(pages.floor);
    }
  }

  static @Nullable Pages read(DiskStore disk, Decoder in) throws IOException {
    if (!in.readBoolean()) {
      return null;
    }
    Pages pages = new Pages(disk, in.readLong());
    pages.count = in.readLong();
    pages.next = in.readLong();
    pages.floor = in.readLong();
    return pages;
  }

  byte @Nullable [] get(byte[] key) {
    return disk.rows().get(rowKey(id, key));
  }

  void put(byte[] key, byte[] value) {
    disk.rows().put(rowKey(id, key), value);
  }

  void delete(Row row) {
    disk.rows().delete(rowKey(id, row.key()), row.value().length);
  }

  Iterable<Row> all() {
    return between(rowKey(id, Bytes.NONE), rowKey(id + 1, Bytes.NONE));
  }

  Iterable<Row> range(byte[] from, byte[] to) {
    return between(rowKey(id, from), rowKey(id, to));
  }

  /** The elements of some rows, which later changes leave as they are. */
  <T extends @Nullable Object> Iterable<T> copy(
      Iterable<Row> rows, EncodedValues.Reader<T> reader) {
    return new EncodedValues<>(disk.copy(rows.iterator()), reader);
  }

  /** Copies the rows into another store. */
  Pages moveTo(DiskStore target, UnaryOperator<Row> change) {
    Pages moved = target.newPages();
    moved.count = count;
    moved.next = next;
    moved.floor = floor;
    for (Row row : all()) {
      Row changed = change.apply(row);
      moved.put(changed.key(), changed.value());
    }
    return moved;
  }

  private Iterable<Row> between(byte[] from, byte[] to) {
    return Iterables.transform(
        disk.rows().range(from, to),
        row -> new Row(Arrays.copyOfRange(row.key(), PREFIX, row.key().length), row.value()));
  }

  private static byte[] rowKey(long id, byte[] key) {
    return ByteBuffer.allocate(PREFIX + key.length)
        .put(DiskStore.PAGES)
        .putLong(id)
        .put(key)
        .array();
  }
}
