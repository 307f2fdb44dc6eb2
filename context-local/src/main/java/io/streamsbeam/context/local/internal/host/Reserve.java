package io.streamsbeam.context.local.internal.host;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Heap and disk that are held back, so that a job that has used up either can record its end. */
final class Reserve {
  private static final int HEAP_BYTES = 2 << 20;
  private static final int DISK_BYTES = 128 << 10;

  private final Path file;
  private byte @Nullable [] heap;

  Reserve(Path file) {
    this.file = file;
  }

  void take() throws IOException {
    heap = new byte[HEAP_BYTES];
    try (OutputStream out = Files.newOutputStream(file)) {
      out.write(heap, 0, DISK_BYTES);
    }
  }

  void release() {
    heap = null;
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      LoggerFactory.getLogger(Reserve.class).debug("Cannot delete {}", file, e);
    }
  }
}
