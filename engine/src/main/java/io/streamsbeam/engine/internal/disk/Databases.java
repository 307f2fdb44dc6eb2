package io.streamsbeam.engine.internal.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A job's databases. Any thread may use it. */
public final class Databases {
  private static final long LEAST_NATIVE_BYTES = 128L << 20;
  private static final long MOST_NATIVE_BYTES = 1L << 30;

  private final Path folder;
  private final long nativeBytes;
  private final Set<Database> open = new HashSet<>();
  private @Nullable RocksSettings settings;
  private long created;

  /** Together they take about as much memory outside the heap as the job's budget within it. */
  public Databases(Path folder, long memoryBudget) {
    this.folder = folder;
    this.nativeBytes = Math.max(LEAST_NATIVE_BYTES, Math.min(memoryBudget, MOST_NATIVE_BYTES));
  }

  public Database create() {
    return open(Map.of());
  }

  /** Opens a copy of the files that {@link Database#copyTo} left, given by their names there. */
  public synchronized Database open(Map<String, Path> files) {
    Path home = folder.resolve("database-" + created++);
    try {
      Files.createDirectories(home);
      for (Map.Entry<String, Path> file : files.entrySet()) {
        place(file.getValue(), home.resolve(file.getKey()));
      }
    } catch (IOException e) {
      throw Database.failure(home, e);
    }
    if (settings == null) {
      RocksLibrary.load(home);
      settings = new RocksSettings(nativeBytes);
    }
    Database database = new Database(home, settings, this::forget);
    open.add(database);
    return database;
  }

  /** Closes and deletes them all. A thread that still uses one gets an exception. */
  public synchronized void closeAll() {
    List.copyOf(open).forEach(Database::close);
    if (settings != null) {
      settings.close();
      settings = null;
    }
  }

  private synchronized void forget(Database database) {
    open.remove(database);
  }

  private static void place(Path source, Path target) throws IOException {
    if (Database.neverChanges(target)) {
      try {
        Files.createLink(target, source);
        return;
      } catch (IOException | UnsupportedOperationException e) {
        // Another file system, or one without links.
      }
    }
    Files.copy(source, target);
  }
}
