package io.streamsbeam.store.internal;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the files of a {@link RotatedLog}, and deletes the oldest. It is for one thread. */
final class LogFiles extends OutputStream {
  private static final int FILES = 5;

  private final RotatedLog log;
  private final long fileBytes;
  private @Nullable OutputStream file;
  private long written;

  LogFiles(RotatedLog log, long fileBytes) {
    this.log = log;
    this.fileBytes = fileBytes;
  }

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    try {
      if (file == null) {
        file = open();
      }
      file.write(bytes, offset, length);
    } catch (IOException e) {
      // The next write starts afresh from what the files hold.
      close();
      throw e;
    }
    written += length;
    // A file ends with a whole line, unless the line never ends.
    if (written >= (bytes[offset + length - 1] == '\n' ? fileBytes : 2 * fileBytes)) {
      close();
    }
  }

  private OutputStream open() throws IOException {
    if (!Files.isDirectory(log.folder())) {
      Files.createDirectory(log.folder());
    }
    List<Long> starts = log.starts();
    long start = starts.isEmpty() ? 0 : starts.get(starts.size() - 1);
    written = log.end() - start;
    if (written >= fileBytes) {
      start += written;
      written = 0;
      for (long old : starts.subList(0, Math.max(0, starts.size() + 1 - FILES))) {
        Files.deleteIfExists(log.file(old));
      }
    }
    return Files.newOutputStream(log.file(start), CREATE, APPEND);
  }

  @Override
  public void close() {
    OutputStream open = file;
    file = null;
    try {
      if (open != null) {
        open.close();
      }
    } catch (IOException nothingWasBuffered) {
      // Every byte has been written, or lost, already.
    }
  }
}
