package io.streamsbeam.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.LogStream;
import io.streamsbeam.base.internal.Redactor;

/** Appends to a {@link RotatedLog}. */
public final class LogWriter extends LogStream {
  private static final long FILE_BYTES = 10 << 20;

  public LogWriter(RotatedLog log) {
    this(log, FILE_BYTES);
  }

  LogWriter(RotatedLog log, long fileBytes) {
    super(new LogFiles(log, fileBytes), log.folder());
  }

  public void append(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    write(bytes, 0, bytes.length);
  }

  /** Adds what a job has printed, which need not be text, without the secrets in it. */
  public void writeMasked(byte[] bytes, int offset, int length) {
    String text = new String(bytes, offset, length, UTF_8);
    String masked = Redactor.clean(text);
    if (masked.equals(text)) {
      write(bytes, offset, length);
    } else {
      append(masked);
    }
  }
}
