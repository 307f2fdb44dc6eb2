package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Extent;
import io.streamsbeam.engine.internal.disk.BufferedRows;
import io.streamsbeam.engine.internal.disk.Database;
import io.streamsbeam.engine.internal.disk.Row;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.spill.SpillSpace;
import io.streamsbeam.engine.internal.spill.SpillWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.beam.sdk.state.TimeDomain;
import org.jspecify.annotations.Nullable;

/**
 * What one store keeps on disk. The first byte of a row's key tells its kind:
 *
 * <pre>
 * 0 key namespace        a scope, as {@link ScopeCodec} writes it
 * 1 number suffix        part of a large collection, or one of a scope's many timers
 * 2 time 0 number        a hold
 * 3 time role number     an event-time timer that holds its own time; the value names it
 * 4, 5, 6                likewise, any other timer in event, processing and synchronized time
 * </pre>
 */
final class DiskStore {
  static final byte SCOPES = 0;
  static final byte PAGES = 1;
  private static final long MOST_COPIED_ON_HEAP = 4 << 20;

  /** Where to find a timer that is in the index. */
  record Indexed(Scope.Address address, KeyedTimer.Name name) {}

  private final BufferedRows rows;
  private final ScopeCodec codec;
  private final SpillWriter spill;
  private final long mostCopiedOnHeap;
  private final TimeIndex holds;
  private final TimeIndex holdingTimers;
  private final List<TimeIndex> timers;
  private long pagesMade;

  DiskStore(Database database, ScopeCodec codec, SpillSpace space, long pagesMade) {
    long budget = space.budget().limit();
    this.rows = new BufferedRows(database, budget);
    this.codec = codec;
    this.spill = new SpillWriter(space);
    this.mostCopiedOnHeap = Math.min(MOST_COPIED_ON_HEAP, budget / 16);
    this.pagesMade = pagesMade;
    this.holds = new TimeIndex(rows, 2);
    this.holdingTimers = new TimeIndex(rows, 3);
    this.timers = List.of(new TimeIndex(rows, 4), new TimeIndex(rows, 5), new TimeIndex(rows, 6));
  }

  BufferedRows rows() {
    return rows;
  }

  Iterable<Row> scopes() {
    return rows.range(new byte[] {SCOPES}, new byte[] {SCOPES + 1});
  }

  long pagesMade() {
    return pagesMade;
  }

  Pages newPages() {
    return new Pages(this, pagesMade++);
  }

  /** Joins the values of rows, in a spill file if they are many, since a reader may keep them. */
  Supplier<Decoder> copy(Iterator<Row> source) {
    byte[] first =
        Bytes.of(
            out -> {
              while (out.position() < mostCopiedOnHeap && source.hasNext()) {
                out.write(source.next().value());
              }
            });
    if (!source.hasNext()) {
      return () -> new Decoder(first);
    }
    try {
      Extent all =
          spill.write(
              out -> {
                out.write(first);
                while (source.hasNext()) {
                  out.write(source.next().value());
                }
              });
      return () -> new Decoder(List.of(all));
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  long earliestHold() {
    return Math.min(holds.earliest(), holdingTimers.earliest());
  }

  long earliestTimer(TimeDomain domain) {
    return firstOf(domain).earliest();
  }

  /** The domain's first timer, if there is one, and it comes before the given one. */
  @Nullable Indexed timerBefore(TimeDomain domain, @Nullable KeyedTimer other) {
    Map.Entry<byte[], byte[]> first = firstOf(domain).first();
    if (first == null || (other != null && !TimeIndex.isBefore(first.getKey(), keyOf(other)))) {
      return null;
    }
    return Bytes.read(
        first.getValue(), in -> new Indexed(codec.readAddress(in), ScopeCodec.readName(in)));
  }

  void index(KeyedTimer timer, byte[] address) {
    timer.indexed = true;
    indexOf(timer)
        .add(
            keyOf(timer),
            Bytes.of(
                out -> {
                  out.write(address);
                  ScopeCodec.writeName(timer.name, out);
                }));
    if (!holdsOwnTime(timer)) {
      indexHold(timer.hold, timer.sequence);
    }
  }

  void unindex(KeyedTimer timer) {
    timer.indexed = false;
    indexOf(timer).remove(keyOf(timer));
    if (!holdsOwnTime(timer)) {
      unindexHold(timer.hold, timer.sequence);
    }
  }

  void indexHold(long time, long number) {
    if (time < EventTime.END) {
      holds.add(holds.key(time, 0, number), Bytes.NONE);
    }
  }

  void unindexHold(long time, long number) {
    if (time < EventTime.END) {
      holds.remove(holds.key(time, 0, number));
    }
  }

  /** The index that has the domain's first timer. */
  private TimeIndex firstOf(TimeDomain domain) {
    TimeIndex plain = timers.get(ScopeCodec.DOMAINS.indexOf(domain));
    Map.Entry<byte[], byte[]> holding =
        domain == TimeDomain.EVENT_TIME ? holdingTimers.first() : null;
    if (holding == null) {
      return plain;
    }
    Map.Entry<byte[], byte[]> other = plain.first();
    return other != null && TimeIndex.isBefore(other.getKey(), holding.getKey())
        ? plain
        : holdingTimers;
  }

  private TimeIndex indexOf(KeyedTimer timer) {
    return holdsOwnTime(timer)
        ? holdingTimers
        : timers.get(ScopeCodec.DOMAINS.indexOf(timer.domain));
  }

  private byte[] keyOf(KeyedTimer timer) {
    return indexOf(timer).key(timer.time, ScopeCodec.ROLES.indexOf(timer.role()), timer.sequence);
  }

  private static boolean holdsOwnTime(KeyedTimer timer) {
    return timer.domain == TimeDomain.EVENT_TIME && timer.hold == timer.time;
  }
}
