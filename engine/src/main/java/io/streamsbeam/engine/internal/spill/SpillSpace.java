package io.streamsbeam.engine.internal.spill;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.engine.internal.disk.Databases;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;

/**
 * A job's spill files. Each loses its name as soon as it is open, so not even a killed job leaves
 * one behind. Its space returns when nothing refers to it any more.
 */
public final class SpillSpace implements Closeable {
  private final Path folder;
  private final MemoryBudget budget;
  private final Databases databases;

  // All channels share these two, under the monitor.
  private final Set<SpillFile> files = Collections.newSetFromMap(new WeakHashMap<>());
  private long created;

  private final Reclaimer reclaimer = new Reclaimer();

  public SpillSpace(Path folder, MemoryBudget budget) {
    this.folder = folder;
    this.budget = budget;
    this.databases = new Databases(folder, budget.limit());
  }

  public Databases databases() {
    return databases;
  }

  public MemoryBudget budget() {
    return budget;
  }

  synchronized SpillFile newFile() throws IOException {
    SpillFile file;
    try {
      Files.createDirectories(folder);
      file = new SpillFile(folder.resolve("spill-" + created++));
    } catch (IOException e) {
      throw cannotWrite(e);
    }
    files.add(file);
    return file;
  }

  /** Notes that nothing more is written to a file. */
  void retire(SpillFile file) throws IOException {
    reclaimer.watch(file, file.size());
  }

  /** Notes disk space that returns when an object is collected. */
  public void reclaimWith(Object holder, long bytes) {
    reclaimer.watch(holder, bytes);
  }

  IOException cannotWrite(IOException cause) {
    return new IOException(
        "Cannot spill to %s: %s. Make room there, set STREAMS_BEAM_HOME to a larger disk, or give"
                .formatted(folder, cause.getMessage())
            + " the job more heap with --jvmOptions=-Xmx<size>.");
  }

  @Override
  public synchronized void close() throws IOException {
    reclaimer.stop();
    databases.closeAll();
    for (SpillFile file : files) {
      file.close();
    }
    if (Files.exists(folder)) {
      FileTrees.delete(folder);
    }
  }
}
