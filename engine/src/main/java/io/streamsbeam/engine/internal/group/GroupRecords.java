package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import io.streamsbeam.engine.internal.element.EncodedKey;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.element.SizeSampler;
import io.streamsbeam.engine.internal.spill.StoredSpills;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Supplier;

/**
 * Groups as spills and checkpoints store them. One group may take several records:
 *
 * <pre>
 * record = block(key) stamp span block(chunk of the partial)
 * </pre>
 */
final class GroupRecords<G extends Group> {
  /** What the buffers of all runs that are read at once should take. */
  private static final int ALL_BUFFERS = 8 << 20;

  private static final int SMALLEST_BUFFER = 4 << 10;
  private static final int LARGEST_BUFFER = 64 << 10;

  /** Takes a group that was read, with a guess at its bytes on the heap. */
  interface Taker<G> {
    void take(G group, long bytes) throws IOException;
  }

  /** Something in the order of its encoded key. */
  private record Keyed<T>(EncodedKey key, T item) implements Comparable<Keyed<T>> {
    @Override
    public int compareTo(Keyed<T> other) {
      return key.compareTo(other.key);
    }
  }

  private final Keys keys;
  private final Aggregation aggregation;
  private final Supplier<G> factory;
  private final Encoder scratch = new Encoder();

  GroupRecords(Keys keys, Aggregation aggregation, Supplier<G> factory) {
    this.keys = keys;
    this.aggregation = aggregation;
    this.factory = factory;
  }

  void write(G group, Encoder out) throws IOException {
    write(encode(group.key), group, out);
  }

  /** Writes a run: groups in the order of their {@link EncodedKey}s. */
  void writeRun(Collection<G> groups, Encoder out) throws IOException {
    List<Keyed<G>> sorted = new ArrayList<>(groups.size());
    for (G group : groups) {
      sorted.add(new Keyed<>(encode(group.key), group));
    }
    Collections.sort(sorted);
    for (Keyed<G> each : sorted) {
      write(each.key, each.item, out);
    }
  }

  /** Ends the list of records that a checkpoint holds, and adds runs to it. */
  void finishList(List<Extent> runs, CheckpointWriter checkpoint, Encoder out) throws IOException {
    out.writeLong(-1);
    StoredSpills.write(runs, checkpoint, out);
  }

  /** Reads a list of records and its runs onto the heap. */
  void readList(Restoration from, Decoder in, Taker<G> taker) throws IOException {
    GroupRecords<G> stored =
        new GroupRecords<>(
            from.recoding().flow().keys(), aggregation.reading(from.recoding()), factory);
    stored.readRecords(in, taker);
    if (from.checkpoint().version() > 1) {
      StoredSpills.read(in, from.checkpoint(), run -> stored.readRecords(run, taker));
    }
  }

  private void readRecords(Decoder in, Taker<G> taker) throws IOException {
    for (long keyLength; in.hasMore() && (keyLength = in.readLong()) >= 0; ) {
      G group = readHead(keys.read(in), in);
      long length = in.readLong();
      group.partial = aggregation.read(in);
      taker.take(group, Group.BYTES + SizeSampler.onHeap(keyLength) + SizeSampler.onHeap(length));
    }
  }

  /** Reads runs side by side, one key at a time. */
  final class Merge {
    /** A run, and where the record that it stands on began. */
    private record Cursor(Extent run, Decoder in, long recordStart) {}

    private final PriorityQueue<Keyed<Cursor>> heads = new PriorityQueue<>();

    Merge(List<Extent> runs) throws IOException {
      int buffer = Math.max(SMALLEST_BUFFER, Math.min(LARGEST_BUFFER, ALL_BUFFERS / runs.size()));
      for (Extent run : runs) {
        advance(run, new Decoder(List.of(run), buffer), run.offset());
      }
    }

    boolean hasNext() {
      return !heads.isEmpty();
    }

    /** Reads all records of the next key. */
    void next(Taker<G> taker) throws IOException {
      EncodedKey encoded = heads.element().key;
      Object key = keys.identityOf(encoded);
      while (!heads.isEmpty() && heads.element().key.equals(encoded)) {
        Cursor cursor = heads.remove().item;
        Decoder in = cursor.in();
        G group = readHead(key, in);
        long length = in.readLong();
        group.partial = aggregation.readSpilled(in, length);
        taker.take(
            group,
            Group.BYTES
                + SizeSampler.onHeap(
                    encoded.bytes().length
                        + (group.partial instanceof SpilledValues ? 0 : length)));
        advance(cursor.run(), in, in.offset());
      }
    }

    /** What it has yet to read, as runs. */
    List<Extent> rest() {
      return heads.stream()
          .map(Keyed::item)
          .map(
              at ->
                  new Extent(
                      at.run().file(),
                      at.recordStart(),
                      at.run().offset() + at.run().length() - at.recordStart()))
          .toList();
    }

    private void advance(Extent run, Decoder in, long offset) throws IOException {
      if (in.hasMore()) {
        heads.add(new Keyed<>(new EncodedKey(in.readBlock()), new Cursor(run, in, offset)));
      }
    }
  }

  private G readHead(Object key, Decoder in) throws IOException {
    G group = factory.get();
    group.key = key;
    group.stamp = in.readLong();
    group.readSpan(in);
    return group;
  }

  private EncodedKey encode(Object key) throws IOException {
    if (key instanceof EncodedKey encoded) {
      return encoded;
    }
    keys.write(key, scratch);
    return new EncodedKey(scratch.takeBytes());
  }

  private void write(EncodedKey key, G group, Encoder out) throws IOException {
    aggregation.write(group.partial, scratch, chunk -> writeRecord(key.bytes(), group, chunk, out));
  }

  /** Writes one record with the group's stamp and span, and empties the chunk. */
  static void writeRecord(byte[] key, Group group, Encoder chunk, Encoder out) throws IOException {
    out.writeBlock(key);
    out.writeLong(group.stamp);
    group.writeSpan(out);
    out.moveBlock(chunk);
  }
}
