package io.streamsbeam.context.local.internal.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import io.streamsbeam.translator.internal.trace.Redactor;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Appends to a {@link RotatedLog}. It never throws: a job must not fail for its log's sake. */
public final class LogWriter extends OutputStream {
  private static final long FILE_BYTES = 10 << 20;
  private static final int FILES = 5;

  private final RotatedLog log;
  private final long fileBytes;
  private @Nullable OutputStream file;
  private long written;
  private boolean closed;

  public LogWriter(RotatedLog log) {
    this(log, FILE_BYTES);
  }

  LogWriter(RotatedLog log, long fileBytes) {
    this.log = log;
    this.fileBytes = fileBytes;
  }

  /** Adds a line of our own, whatever the log level. */
  public void note(String text) {
    append(Instant.now().truncatedTo(ChronoUnit.MILLIS) + " " + Redactor.clean(text) + "\n");
  }

  void append(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    write(bytes, 0, bytes.length);
  }

  /** Adds what a job has printed, which need not be text, without the secrets in it. */
  void writeMasked(byte[] bytes, int offset, int length) {
    String text = new String(bytes, offset, length, UTF_8);
    String masked = Redactor.clean(text);
    if (masked.equals(text)) {
      write(bytes, offset, length);
    } else {
      append(masked);
    }
  }

  @Override
  public void write(int b) {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) {
    if (closed || length == 0) {
      return;
    }
    try {
      if (file == null) {
        file = open();
      }
      file.write(bytes, offset, length);
      written += length;
      // A file ends with a whole line, unless the line never ends.
      if (written >= (bytes[offset + length - 1] == '\n' ? fileBytes : 2 * fileBytes)) {
        closeFile();
      }
    } catch (IOException diskFull) {
      // These bytes are lost. The next write starts afresh from what the files hold.
      closeFile();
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

  private void closeFile() {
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

  @Override
  public synchronized void close() {
    closed = true;
    closeFile();
  }
}
