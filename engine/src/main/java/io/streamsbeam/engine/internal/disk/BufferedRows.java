package io.streamsbeam.engine.internal.disk;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A database as one thread uses it. Changes gather on the heap and are written in sorted batches.
 * While another thread copies the database they stay there, so the copy is that of one moment.
 */
public final class BufferedRows implements SortedRows {
  private static final Logger LOG = LoggerFactory.getLogger(BufferedRows.class);
  private static final int ENTRY_BYTES = 80;
  private static final long BATCH_BYTES = 1 << 20;

  /** How many batches may gather for a copy, or during one, before a change must wait. */
  private static final int HELD_BATCHES = 12;

  private static final long LEAST_WASTE = 32 << 20;

  private final Database database;
  private final long batchBytes;

  /** Changes that are not written yet. Null stands for a deleted row. */
  private NavigableMap<byte[], byte @Nullable []> recent = new TreeMap<>(ORDER);

  /** Older changes, which the copying thread is writing. */
  private NavigableMap<byte[], byte @Nullable []> frozen = new TreeMap<>(ORDER);

  private long recentBytes;
  private boolean gathering;
  private @Nullable CompletableFuture<?> copying;
  private long copies;

  /** The bytes deleted since the last compaction, and the amount at which to look at them. */
  private long waste;

  private long wasteCheck = LEAST_WASTE;
  private CompletableFuture<?> compacting = CompletableFuture.completedFuture(null);

  public BufferedRows(Database database, long memoryBudget) {
    this.database = database;
    this.batchBytes = Math.min(BATCH_BYTES, memoryBudget / 16);
  }

  public long fileBytes() {
    return database.fileBytes();
  }

  public byte @Nullable [] get(byte[] key) {
    if (recent.containsKey(key)) {
      return recent.get(key);
    }
    return frozen.containsKey(key) ? frozen.get(key) : database.get(key);
  }

  public void put(byte[] key, byte[] value) {
    recent.put(key, value);
    grow(key.length + value.length);
  }

  /** Deletes a row whose value has the given length. */
  public void delete(byte[] key, int length) {
    recent.put(key, null);
    waste += key.length + length;
    grow(key.length);
    if (waste > wasteCheck) {
      reclaim();
    }
  }

  @Override
  public RowBatch scan(byte[] from, byte[] to, int most) {
    RowBatch stored = database.scan(from, to, most);
    byte[] next = stored.next();
    if (recent.isEmpty() && frozen.isEmpty()) {
      return stored;
    }
    NavigableMap<byte[], byte @Nullable []> merged = new TreeMap<>(ORDER);
    stored.rows().forEach(row -> merged.put(row.key(), row.value()));
    for (var changes : List.of(frozen, recent)) {
      int taken = 0;
      for (var change : changes.subMap(from, next == null ? to : next).entrySet()) {
        if (taken++ == most) {
          next = change.getKey();
          break;
        }
        merged.put(change.getKey(), change.getValue());
      }
    }
    List<Row> rows = new ArrayList<>();
    for (var row : merged.headMap(next == null ? to : next).entrySet()) {
      if (row.getValue() != null) {
        rows.add(new Row(row.getKey(), row.getValue()));
      }
    }
    return new RowBatch(rows, next);
  }

  public void flush() {
    awaitCopy();
    database.write(recent);
    recent.clear();
    recentBytes = 0;
  }

  /**
   * Copies the rows as they are after some last changes. Another thread writes those and makes the
   * copy: a folder, which the caller deletes.
   */
  public CompletableFuture<Path> copyAfter(Runnable lastChanges) {
    awaitCopy();
    gathering = true;
    lastChanges.run();
    gathering = false;
    var changes = recent;
    frozen = changes;
    recent = new TreeMap<>(ORDER);
    recentBytes = 0;
    String name = "copy-" + copies++;
    CompletableFuture<Path> copy =
        CompletableFuture.supplyAsync(
            () -> {
              database.write(changes);
              return database.copyTo(name);
            },
            BufferedRows::inBackground);
    copying = copy;
    return copy;
  }

  public static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "streams-beam-state");
    thread.setDaemon(true);
    thread.start();
  }

  private void grow(int bytes) {
    recentBytes += ENTRY_BYTES + bytes;
    boolean held = gathering || (copying != null && !copying.isDone());
    if (recentBytes > (held ? HELD_BATCHES * batchBytes : batchBytes)) {
      flush();
    }
  }

  private void awaitCopy() {
    if (copying != null) {
      if (copying.handle((copy, failure) -> failure != null).join()) {
        // The checkpoint reports the failure. The job can go on if its changes can be written.
        database.write(frozen);
      }
      copying = null;
      frozen = new TreeMap<>(ORDER);
    }
  }

  /** A deletion is a small row, so RocksDB by itself would be slow to give the space back. */
  private void reclaim() {
    if (compacting.isDone() && waste > database.fileBytes() / 2) {
      waste = 0;
      compacting =
          CompletableFuture.runAsync(database::compact, BufferedRows::inBackground)
              .whenComplete((done, failure) -> LOG.debug("A compaction has ended", failure));
    }
    wasteCheck = waste + LEAST_WASTE;
  }
}
