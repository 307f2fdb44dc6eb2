package io.streamsbeam.engine.internal.state;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.disk.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.state.OrderedListState;
import org.apache.beam.sdk.values.TimestampedValue;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Values by timestamp, and within one timestamp in the order in which they were added. They are
 * either all on the heap, or each in a row.
 */
public final class OrderedListCell<T> extends PagedCell implements OrderedListState<T> {
  private static final int ENTRY_BYTES = 128;
  private static final byte[] END = Bytes.sortable(Long.MAX_VALUE, Long.MAX_VALUE);

  private final Coder<T> coder;
  private final Sizes sizes;
  private final TreeMap<Instant, List<TimestampedValue<T>>> byTime = new TreeMap<>();
  private int size;

  OrderedListCell(Coder<T> coder, Sizes sizes) {
    this.coder = coder;
    this.sizes = sizes;
  }

  /** The earliest timestamp, or null if the list is empty. */
  public @Nullable Instant earliest() {
    if (pages == null) {
      return byTime.isEmpty() ? null : byTime.firstKey();
    }
    pages.floor =
        Bytes.sortableAt(rows(pages, pages.floor, Long.MAX_VALUE).iterator().next().key(), 0);
    return Instant.ofEpochMilli(pages.floor);
  }

  /** Removes the values of the earliest timestamp. */
  public Iterable<TimestampedValue<T>> takeEarliest() {
    if (pages == null) {
      List<TimestampedValue<T>> values = byTime.pollFirstEntry().getValue();
      size -= values.size();
      return values;
    }
    Instant from = requireNonNull(earliest());
    Instant to = Instant.ofEpochMilli(from.getMillis() + 1);
    Iterable<TimestampedValue<T>> values = readRange(from, to);
    clearRange(from, to);
    return values;
  }

  @Override
  public void add(TimestampedValue<T> value) {
    if (pages == null) {
      byTime.computeIfAbsent(value.getTimestamp(), unused -> new ArrayList<>(1)).add(value);
      size++;
      sizes.estimate(value.getValue());
    } else {
      addRow(pages, value);
    }
  }

  @Override
  public Iterable<TimestampedValue<T>> read() {
    return pages == null
        ? copy(byTime)
        : pages.copy(pages.range(Bytes.sortable(pages.floor), END), this::readValue);
  }

  @Override
  public Iterable<TimestampedValue<T>> readRange(Instant from, Instant to) {
    var range = byTime.subMap(from, to);
    return pages == null
        ? copy(range)
        : pages.copy(rows(pages, from.getMillis(), to.getMillis()), this::readValue);
  }

  @Override
  public void clearRange(Instant from, Instant to) {
    var range = byTime.subMap(from, to);
    range.values().forEach(values -> size -= values.size());
    range.clear();
    Pages rows = pages;
    if (rows != null) {
      rows(rows, from.getMillis(), to.getMillis()).forEach(row -> delete(rows, row));
      if (from.getMillis() <= rows.floor) {
        rows.floor = Math.max(rows.floor, to.getMillis());
      }
    }
  }

  @Override
  public OrderedListState<T> readRangeLater(Instant from, Instant to) {
    return this;
  }

  @Override
  public OrderedListState<T> readLater() {
    return this;
  }

  @Override
  int sizeOnHeap() {
    return size;
  }

  @Override
  void clearHeap() {
    byTime.clear();
    size = 0;
  }

  @Override
  long weight() {
    return size * (ENTRY_BYTES + sizes.mean());
  }

  @Override
  void copyTo(Pages rows) {
    copy(byTime).forEach(value -> addRow(rows, value));
  }

  @Override
  void save(Encoder out) throws IOException {
    write(copy(byTime), out);
  }

  @Override
  void restore(Decoder in) throws IOException {
    for (long left = in.readLong(); left > 0; left--) {
      add(readValue(in));
    }
  }

  private void addRow(Pages rows, TimestampedValue<T> value) {
    long time = value.getTimestamp().getMillis();
    rows.put(Bytes.sortable(time, rows.next++), Bytes.of(out -> write(List.of(value), out)));
    rows.count++;
    rows.floor = Math.min(rows.floor, time);
  }

  private static Iterable<Row> rows(Pages rows, long from, long to) {
    long start = Math.max(from, rows.floor);
    return start < to ? rows.range(Bytes.sortable(start), Bytes.sortable(to)) : List.of();
  }

  private void write(List<TimestampedValue<T>> values, Encoder out) throws IOException {
    out.writeLong(values.size());
    for (TimestampedValue<T> value : values) {
      out.writeLong(value.getTimestamp().getMillis());
      coder.encode(value.getValue(), out);
    }
  }

  private TimestampedValue<T> readValue(Decoder in) throws IOException {
    Instant time = Instant.ofEpochMilli(in.readLong());
    return TimestampedValue.of(coder.decode(in), time);
  }

  private List<TimestampedValue<T>> copy(Map<Instant, List<TimestampedValue<T>>> range) {
    return range.values().stream().flatMap(List::stream).toList();
  }
}
