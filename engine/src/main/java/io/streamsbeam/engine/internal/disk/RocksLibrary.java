package io.streamsbeam.engine.internal.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;

/** Loads RocksDB's native library from its jar. */
final class RocksLibrary {
  private RocksLibrary() {}

  /** Unpacks it into the folder and deletes it at once, so that a killed job leaves no copy. */
  static void load(Path folder) {
    try {
      try {
        NativeLibraryLoader.getInstance().loadLibrary(folder.toString());
      } catch (UnsatisfiedLinkError e) {
        // The folder may not allow programs. The next call tries the system's temporary folder.
      } finally {
        Files.deleteIfExists(folder.resolve(Environment.getJniLibraryFileName("rocksdb")));
      }
      RocksDB.loadLibrary();
    } catch (IOException | RuntimeException | LinkageError e) {
      throw new IllegalStateException(
          "The job's state must go to disk, but RocksDB did not load: %s. It runs on Linux with glibc and on macOS, on x86-64 and Arm."
              .formatted(e.getMessage()),
          e);
    }
  }
}
