package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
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

/** Values by timestamp, and within one timestamp in the order in which they were added. */
public final class OrderedListCell<T> extends Cell implements OrderedListState<T> {
  private final Coder<T> coder;
  private final TreeMap<Instant, List<TimestampedValue<T>>> byTime = new TreeMap<>();

  OrderedListCell(Coder<T> coder) {
    this.coder = coder;
  }

  /** The earliest timestamp, or null if the list is empty. */
  public @Nullable Instant earliest() {
    return byTime.isEmpty() ? null : byTime.firstKey();
  }

  /** Removes the values of the earliest timestamp. */
  public List<TimestampedValue<T>> takeEarliest() {
    return byTime.pollFirstEntry().getValue();
  }

  @Override
  public void add(TimestampedValue<T> value) {
    byTime.computeIfAbsent(value.getTimestamp(), unused -> new ArrayList<>(1)).add(value);
  }

  @Override
  public Iterable<TimestampedValue<T>> read() {
    return copy(byTime);
  }

  @Override
  public Iterable<TimestampedValue<T>> readRange(Instant from, Instant to) {
    return copy(byTime.subMap(from, to));
  }

  @Override
  public void clearRange(Instant from, Instant to) {
    byTime.subMap(from, to).clear();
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
  public void clear() {
    byTime.clear();
  }

  @Override
  int size() {
    return byTime.size();
  }

  @Override
  boolean holdsNothing() {
    return byTime.isEmpty();
  }

  @Override
  void save(Encoder out) throws IOException {
    List<TimestampedValue<T>> all = copy(byTime);
    out.writeLong(all.size());
    for (TimestampedValue<T> value : all) {
      out.writeLong(value.getTimestamp().getMillis());
      coder.encode(value.getValue(), out);
    }
  }

  @Override
  void restore(Decoder in) throws IOException {
    for (long left = in.readLong(); left > 0; left--) {
      Instant time = Instant.ofEpochMilli(in.readLong());
      add(TimestampedValue.of(coder.decode(in), time));
    }
  }

  private List<TimestampedValue<T>> copy(Map<Instant, List<TimestampedValue<T>>> range) {
    return range.values().stream().flatMap(List::stream).toList();
  }
}
