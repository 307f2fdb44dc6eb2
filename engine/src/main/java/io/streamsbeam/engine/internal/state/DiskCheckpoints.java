package io.streamsbeam.engine.internal.state;

import static java.util.Objects.requireNonNull;
import static org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.base.Preconditions.checkState;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.checkpoint.Recoding;
import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.checkpoint.SharedFile;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.disk.BufferedRows;
import io.streamsbeam.engine.internal.disk.Database;
import io.streamsbeam.engine.internal.disk.Row;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A store's database in checkpoints. Its tables never change, so each is stored once. A section
 * beside the operator's lists the files:
 *
 * <pre>
 * section = number(first unused, of timers) number(of pages) (name in the database, shared name)*
 * </pre>
 */
final class DiskCheckpoints {
  private static final String SUFFIX = "/disk";

  /** What a section holds. */
  private record Stored(long sequence, long pagesMade, Map<String, SharedFile> files) {}

  private final KeyedStore store;

  /** The files of the last checkpoint, by their names in the database. Under the monitor. */
  private Map<String, SharedFile> shared = Map.of();

  /** Those of them that are links of our own, and outlive a checkpoint that is given up. */
  private final Set<Path> links = new HashSet<>();

  DiskCheckpoints(KeyedStore store) {
    this.store = store;
  }

  /** Only encodes what has changed. The rest is done while the channel goes on. */
  void save(CheckpointWriter checkpoint, String section) throws IOException {
    DiskStore disk = store.cache().disk();
    CompletableFuture<Path> copy = disk.rows().copyAfter(store.cache()::writeAll);
    Encoder out = checkpoint.section(section + SUFFIX);
    out.writeLong(store.schedule().sequence());
    out.writeLong(disk.pagesMade());
    checkpoint.await(
        copy.thenAcceptAsync(
            folder -> attach(folder, checkpoint, out), BufferedRows::inBackground));
  }

  /** Goes on with a stored database as it is, if there is one. */
  synchronized void adopt(Restoration from, String section) throws IOException {
    Stored stored = read(from, section);
    if (stored != null) {
      checkState(
          store.cache().diskIfOpen() == null && store.cache().onHeap().isEmpty(),
          "A key has changed its channel");
      store.cache().attach(open(stored), stored.sequence(), stored.pagesMade());
      shared = stored.files();
    }
  }

  /** Reads a stored database once, if there is one, and hands each key to its owner. */
  void dealOut(Restoration from, String section, Function<Object, KeyedStore> owners)
      throws IOException {
    Stored stored = read(from, section);
    if (stored == null) {
      return;
    }
    Recoding recoding = from.recoding();
    try (Database database = open(stored)) {
      DiskStore old =
          new DiskStore(database, store.codec(), store.cache().space(), stored.pagesMade());
      for (Row row : old.scopes()) {
        Scope.Address address =
            store.codec().readAddress(new Decoder(row.key()), recoding::readKey);
        move(
            store.codec().read(address, old, new Decoder(row.value())),
            new Arrival(address, recoding, owners));
      }
    }
  }

  private static void move(Scope scope, Arrival arrival) throws IOException {
    for (int i = 0; i < scope.cells.length; i++) {
      if (scope.cells[i] instanceof HoldCell hold) {
        arrival.addHold(scope.ids[i], hold.getTimestampCombiner(), requireNonNull(hold.read()));
      } else {
        arrival.addCell(scope.ids[i], (StoredCell) scope.cells[i]);
      }
    }
    if (scope.timerPages != null) {
      for (Row row : scope.timerPages.all()) {
        move(ScopeCodec.readTimer(scope, new Decoder(row.value())), arrival);
      }
    }
    scope.timersAndExpiry().forEach(timer -> move(timer, arrival));
    arrival.end();
  }

  private static void move(KeyedTimer timer, Arrival arrival) {
    arrival.addTimer(timer.name, timer.domain, timer.time, timer.hold);
  }

  private synchronized void attach(Path copy, CheckpointWriter checkpoint, Encoder out) {
    try {
      try {
        shared = share(copy);
        for (Map.Entry<String, SharedFile> file : shared.entrySet()) {
          out.writeString(file.getKey());
          out.writeString(checkpoint.attach(file.getValue()));
        }
        out.drain();
      } finally {
        // A job that takes only savepoints would hold on to tables that it is done with.
        shared = store.pace().isRegular() ? shared : Map.of();
        dropUnusedLinks();
        FileTrees.delete(copy);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  private Map<String, SharedFile> share(Path copy) throws IOException {
    Map<String, SharedFile> files = new HashMap<>();
    try (DirectoryStream<Path> paths = Files.newDirectoryStream(copy)) {
      for (Path path : paths) {
        String name = path.getFileName().toString();
        SharedFile file = Database.neverChanges(path) ? shared.get(name) : null;
        if (file == null) {
          Path kept = Files.createDirectories(copy.resolveSibling("shared"));
          Path link = Files.move(path, kept.resolve(copy.getFileName() + "-" + name));
          links.add(link);
          file = SharedFile.of(link);
        }
        files.put(name, file);
      }
    }
    return files;
  }

  private void dropUnusedLinks() throws IOException {
    Set<Path> unused = new HashSet<>(links);
    shared.values().forEach(file -> unused.remove(file.path()));
    for (Path link : unused) {
      Files.deleteIfExists(link);
      links.remove(link);
    }
  }

  private Database open(Stored stored) {
    Map<String, Path> paths = new HashMap<>();
    stored.files().forEach((name, file) -> paths.put(name, file.path()));
    return store.cache().space().databases().open(paths);
  }

  private static @Nullable Stored read(Restoration from, String section) throws IOException {
    if (!from.checkpoint().has(section + SUFFIX)) {
      return null;
    }
    Decoder in = from.checkpoint().section(section + SUFFIX);
    Stored stored = new Stored(in.readLong(), in.readLong(), new HashMap<>());
    while (in.hasMore()) {
      String name = in.readString();
      if (!name.matches("\\w[\\w.-]*")) {
        throw new IOException("The checkpoint names a file outside its database: " + name);
      }
      stored.files().put(name, from.file(in.readString()));
    }
    return stored;
  }
}
