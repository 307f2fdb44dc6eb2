package io.streamsbeam.engine.internal.group;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.spill.SpillWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.jspecify.annotations.Nullable;

/**
 * The fast path for windows that do not merge and fire once: a table for each window, which spills
 * as a sorted run. A watermark step costs only what it fires.
 */
public final class WindowGrouping extends TableOperator {
  /** Past this, collecting a GroupByKey's objects costs more than sorting them on disk. */
  private static final long LARGEST_TABLE = 256L << 20;

  /** A table of fewer keys, such as a side input's, is cheap to fill and stays while it fits. */
  private static final int MANY_KEYS = 10_000;

  private static final long LARGEST_ENCODED_RUN = 64L << 20;

  private static final class Table {
    final BoundedWindow window;
    final long end;
    final List<Extent> runs = new ArrayList<>(0);
    Map<Object, Group> groups = new HashMap<>();

    /** What a GroupByKey has got since its last spill, if it has spilled. */
    @Nullable EncodedPairs encoded;

    long bytes;

    Table(BoundedWindow window) {
      this.window = window;
      this.end = EventTime.expiry(window, 0);
    }

    boolean isOutgrown() {
      return encoded == null
          ? bytes > LARGEST_TABLE && groups.size() >= MANY_KEYS
          : bytes > LARGEST_ENCODED_RUN;
    }
  }

  private final Coder<BoundedWindow> windowCoder;
  private final GroupRecords<Group> records;
  private final SpillWriter spills;
  private final Map<BoundedWindow, Table> tables = new HashMap<>();
  private final PriorityQueue<Table> byEnd =
      new PriorityQueue<>(Comparator.comparingLong(table -> table.end));
  private @Nullable Table recent;

  /** Takes pairs, or what {@link Precombine} sends if the aggregation is {@link Combining}. */
  public WindowGrouping(Site site, Flow input, Aggregation aggregation) {
    super(site, input, aggregation);
    this.windowCoder = input.windowCoder();
    this.records = new GroupRecords<>(keys, aggregation, Group::new);
    this.spills = new SpillWriter(job.spill());
  }

  @Override
  protected void process(@Nullable Object value, Envelope envelope) throws IOException {
    List<BoundedWindow> windows = envelope.windows();
    for (int i = 0; i < windows.size(); i++) {
      Table table = openTable(windows.get(i));
      if (table == null) {
        dropLate(value instanceof Precombine.Combined combined ? combined.elements : 1);
      } else if (value instanceof Precombine.Combined combined) {
        grow(table, addCombined(table, combined, i == windows.size() - 1));
      } else {
        grow(table, addPair(table, value, stampOf(envelope)));
      }
    }
  }

  @Override
  protected void finishBundle() throws IOException {
    while (!byEnd.isEmpty() && byEnd.element().end < inputWatermark()) {
      Table table = byEnd.remove();
      tables.remove(table.window);
      recent = null;
      if (table.runs.isEmpty()) {
        fireFromHeap(table);
      } else {
        fireFromRuns(table);
      }
    }
    if (tables.isEmpty()) {
      spills.forget();
    }
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    save(barrier, this::write);
  }

  @Override
  protected void restore(Checkpoint checkpoint) throws Exception {
    load(checkpoint, /* keyed= */ true, this::read);
  }

  private void write(Encoder out) throws IOException {
    for (Table table : byEnd) {
      out.writeBoolean(true);
      windowCoder.encode(table.window, out);
      for (Group group : table.groups.values()) {
        records.write(group, out);
      }
      if (table.encoded != null) {
        table.encoded.writeRun(out);
      }
      records.finishList(table.runs, out);
    }
    out.writeBoolean(false);
  }

  private void read(Decoder in) throws IOException {
    while (in.readBoolean()) {
      Table table = requireNonNull(openTable(windowCoder.decode(in)));
      records.readList(
          in,
          channel,
          (group, bytes) -> {
            Group earlier = table.groups.putIfAbsent(group.key, group);
            if (earlier != null) {
              merge(earlier, group.partial, group.stamp);
            }
            grow(table, bytes);
          });
    }
  }

  /** The window's table; null if the window has fired. */
  @SuppressWarnings("ReferenceEquality") // Only saves a look-up.
  private @Nullable Table openTable(BoundedWindow window) {
    Table table = recent != null && recent.window == window ? recent : tables.get(window);
    if (table == null && EventTime.expiry(window, 0) >= inputWatermark()) {
      table = new Table(window);
      tables.put(window, table);
      byEnd.add(table);
    }
    recent = table;
    return table;
  }

  private long addPair(Table table, @Nullable Object pair, long stamp) throws IOException {
    Object key = Keys.keyOf(pair);
    if (!table.runs.isEmpty() && aggregation instanceof Collecting collecting) {
      if (table.encoded == null) {
        table.encoded = new EncodedPairs(keys.coder(), collecting, this::combineStamps);
      }
      return table.encoded.add(key, Keys.valueOf(pair), stamp);
    }
    Object identity = keys.identity(key);
    Group group = table.groups.get(identity);
    if (group != null) {
      add(group, Keys.valueOf(pair), stamp);
      return 0;
    }
    group = new Group();
    table.groups.put(identity, group);
    return start(group, identity, aggregation.start(Keys.valueOf(pair)), stamp);
  }

  /**
   * A merge may change or keep an accumulator, so only the last of its windows gets the original.
   */
  private long addCombined(Table table, Precombine.Combined combined, boolean last) {
    Combining combining = (Combining) aggregation;
    Object partial = last ? combined.partial : combining.copy(combined.partial);
    Group group = table.groups.get(combined.key);
    if (group != null) {
      merge(group, partial, combined.stamp);
      return 0;
    }
    group = new Group();
    table.groups.put(combined.key, group);
    return start(group, combined.key, combining.adopt(partial), combined.stamp);
  }

  private void grow(Table table, long groupBytes) throws IOException {
    long bytes = groupBytes + aggregation.takeGrowth();
    table.bytes += bytes;
    if (memory.grow(bytes)) {
      for (Table each : byEnd) {
        spill(each);
      }
    } else if (aggregation instanceof Collecting && table.isOutgrown()) {
      spill(table);
    }
  }

  private void spill(Table table) throws IOException {
    if (!table.groups.isEmpty()) {
      table.runs.add(spills.write(out -> records.writeRun(table.groups.values(), out)));
      table.groups = new HashMap<>();
    }
    if (table.encoded != null) {
      table.runs.add(spills.write(table.encoded::writeRun));
      table.encoded = null;
    }
    memory.release(table.bytes);
    table.bytes = 0;
  }

  /** Lets go of each group as it fires, since the steps after this one need the memory. */
  private void fireFromHeap(Table table) {
    Envelope envelope = onlyPane(table.window);
    long share = table.bytes / Math.max(1, table.groups.size());
    for (Iterator<Group> groups = table.groups.values().iterator(); groups.hasNext(); ) {
      fire(groups.next(), envelope);
      groups.remove();
      memory.release(share);
      table.bytes -= share;
    }
    memory.release(table.bytes);
  }

  private void fireFromRuns(Table table) throws IOException {
    spill(table);
    Envelope envelope = onlyPane(table.window);
    List<Group> merged = new ArrayList<>(1);
    records.mergeRuns(
        table.runs,
        group -> {
          if (merged.isEmpty()) {
            merged.add(group);
          } else {
            merge(merged.get(0), group.partial, group.stamp);
          }
        },
        () -> fire(merged.remove(0), envelope));
    aggregation.takeGrowth();
  }
}
