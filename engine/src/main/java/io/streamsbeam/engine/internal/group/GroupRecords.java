package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import io.streamsbeam.engine.internal.element.EncodedKey;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.element.SizeSampler;
import io.streamsbeam.engine.internal.run.Channel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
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

  /** Copies runs, and ends the list of records that a checkpoint holds. */
  void finishList(List<Extent> runs, Encoder out) throws IOException {
    new Decoder(runs).transferTo(out);
    out.writeLong(-1);
  }

  /** Reads a list of records onto the heap, and keeps those whose key the channel owns. */
  void readList(Decoder in, Channel channel, Taker<G> taker) throws IOException {
    for (long keyLength = in.readLong(); keyLength >= 0; keyLength = in.readLong()) {
      G group = readHead(keys.read(in), in);
      long length = in.readLong();
      group.partial = aggregation.read(in);
      if (Keys.channel(group.key, channel.width()) == channel.index()) {
        taker.take(group, Group.BYTES + SizeSampler.onHeap(keyLength) + SizeSampler.onHeap(length));
      }
    }
  }

  /** Reads runs side by side, and calls {@code keyEnd} after the last record of each key. */
  void mergeRuns(List<Extent> runs, Consumer<G> taker, Runnable keyEnd) throws IOException {
    int buffer = Math.max(SMALLEST_BUFFER, Math.min(LARGEST_BUFFER, ALL_BUFFERS / runs.size()));
    PriorityQueue<Keyed<Decoder>> heads = new PriorityQueue<>();
    for (Extent run : runs) {
      advance(new Decoder(List.of(run), buffer), heads);
    }
    while (!heads.isEmpty()) {
      EncodedKey encoded = heads.element().key;
      Object key = keys.identityOf(encoded);
      while (!heads.isEmpty() && heads.element().key.equals(encoded)) {
        Decoder in = heads.remove().item;
        G group = readHead(key, in);
        group.partial = aggregation.readSpilled(in, in.readLong());
        taker.accept(group);
        advance(in, heads);
      }
      keyEnd.run();
    }
  }

  private static void advance(Decoder run, PriorityQueue<Keyed<Decoder>> heads) throws IOException {
    if (run.hasMore()) {
      heads.add(new Keyed<>(new EncodedKey(run.readBlock()), run));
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
