package io.streamsbeam.engine.internal.disk;

import static org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.base.Preconditions.checkState;

import io.streamsbeam.base.internal.FileTrees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Checkpoint;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.WriteBatch;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One RocksDB. Any thread may use or close it at any time: nothing native outlives a call, and
 * closing waits for the calls that are under way. No call heeds an interrupt.
 */
public final class Database implements SortedRows, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Database.class);
  private static final int BATCH_BYTES = 1 << 20;

  private interface Call<T extends @Nullable Object> {
    T run() throws RocksDBException;
  }

  private interface Action {
    void run() throws RocksDBException;
  }

  private final Path folder;
  private final RocksSettings settings;
  private final Consumer<Database> onClose;
  private final RocksDB rocks;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  /** Under the lock. */
  private boolean closed;

  Database(Path folder, RocksSettings settings, Consumer<Database> onClose) {
    this.folder = folder;
    this.settings = settings;
    this.onClose = onClose;
    try {
      this.rocks = RocksDB.open(settings.options, folder.toString());
    } catch (RocksDBException e) {
      throw failure(folder, e);
    }
  }

  /** Whether a file of this name is the same in every copy of one database. */
  public static boolean neverChanges(Path file) {
    return file.toString().endsWith(".sst");
  }

  public byte @Nullable [] get(byte[] key) {
    return this.<byte @Nullable []>call(() -> rocks.get(key));
  }

  /** Puts rows, and deletes those whose value is null. */
  public void write(Map<byte[], byte @Nullable []> changes) {
    run(
        () -> {
          try (WriteBatch batch = new WriteBatch()) {
            for (var change : changes.entrySet()) {
              if (change.getValue() == null) {
                batch.delete(change.getKey());
              } else {
                batch.put(change.getKey(), change.getValue());
              }
            }
            rocks.write(settings.writing, batch);
          }
        });
  }

  @Override
  public RowBatch scan(byte[] from, byte[] to, int most) {
    return call(
        () -> {
          try (Slice end = new Slice(to);
              ReadOptions reading = new ReadOptions().setIterateUpperBound(end);
              RocksIterator cursor = rocks.newIterator(reading)) {
            List<Row> rows = new ArrayList<>();
            long bytes = 0;
            for (cursor.seek(from); cursor.isValid(); cursor.next()) {
              Row row = new Row(cursor.key(), cursor.value());
              rows.add(row);
              bytes += row.value().length;
              if (rows.size() == most || bytes > BATCH_BYTES) {
                return new RowBatch(rows, Arrays.copyOf(row.key(), row.key().length + 1));
              }
            }
            cursor.status();
            return new RowBatch(rows, null);
          }
        });
  }

  public long fileBytes() {
    return call(() -> rocks.getLongProperty("rocksdb.live-sst-files-size"));
  }

  /** Rewrites all files as one run, without what was deleted. */
  public void compact() {
    run(rocks::compactRange);
  }

  /** Links all that was written so far into a new folder, which the caller deletes. */
  public Path copyTo(String name) {
    Path copy = folder.resolve(name);
    run(
        () -> {
          try (Checkpoint checkpoint = Checkpoint.create(rocks)) {
            checkpoint.createCheckpoint(copy.toString());
          }
        });
    return copy;
  }

  /** Deletes its files too. */
  @Override
  public void close() {
    lock.readLock().lock();
    try {
      if (!closed) {
        // Ends a compaction, and a write that waits for one.
        rocks.cancelAllBackgroundWork(false);
      }
    } finally {
      lock.readLock().unlock();
    }
    lock.writeLock().lock();
    try {
      if (!closed) {
        closed = true;
        rocks.close();
        FileTrees.delete(folder);
      }
    } catch (IOException | UncheckedIOException e) {
      LOG.debug("Could not delete {}, which goes with the job's spill files", folder, e);
    } finally {
      lock.writeLock().unlock();
    }
    onClose.accept(this);
  }

  static UncheckedIOException failure(Path folder, Exception cause) {
    String message =
        "Cannot keep state in %s: %s. If the disk is full, make room there, or set STREAMS_BEAM_HOME to a larger one."
            .formatted(folder, cause.getMessage());
    return new UncheckedIOException(message, new IOException(message, cause));
  }

  private void run(Action action) {
    call(
        () -> {
          action.run();
          return true;
        });
  }

  private <T extends @Nullable Object> T call(Call<T> call) {
    lock.readLock().lock();
    try {
      checkState(!closed, "State was used after its job had ended");
      return call.run();
    } catch (RocksDBException e) {
      throw failure(folder, e);
    } finally {
      lock.readLock().unlock();
    }
  }
}
