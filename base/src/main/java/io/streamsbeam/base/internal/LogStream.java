package io.streamsbeam.base.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * The way into a job's log. It never throws, since a job must not fail for its log's sake. What
 * cannot be written is lost, and the log says so at that place as soon as it can be written again.
 */
public class LogStream extends OutputStream {
  private final OutputStream target;
  private final Path folder;

  /** Bytes of all writes that failed. A part of such a write may have arrived. */
  private long lost;

  /** Those of {@link #lost} of which the log does not tell yet. */
  private long unmarked;

  private String reason = "";
  private boolean closed;

  /**
   * Takes charge of the target.
   *
   * @param target keeps no buffer, and may be written again after it has thrown
   * @param folder where the log lies, for messages
   */
  public LogStream(OutputStream target, Path folder) {
    this.target = target;
    this.folder = folder;
  }

  /** Adds a line of our own, whatever the log level. */
  public final void note(String text) {
    byte[] line = stamped(text).getBytes(UTF_8);
    write(line, 0, line.length);
  }

  /** For the job's end: adds a line if anything has been lost. */
  public final synchronized void noteLoss() {
    if (lost > 0) {
      note(loss());
    }
  }

  private String loss() {
    return "The job's log is incomplete: up to %d bytes could not be written to %s (%s)."
        .formatted(lost, folder, reason);
  }

  private static String stamped(String text) {
    return Instant.now().truncatedTo(ChronoUnit.MILLIS) + " " + Redactor.clean(text) + "\n";
  }

  @Override
  public final void write(int b) {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public final synchronized void write(byte[] bytes, int offset, int length) {
    if (closed || length == 0) {
      return;
    }
    try {
      if (unmarked > 0) {
        String mark = "The log is cut here: up to %d bytes are missing (%s).";
        // The cut may have come in the middle of a line.
        target.write(("\n" + stamped(mark.formatted(unmarked, reason))).getBytes(UTF_8));
        unmarked = 0;
      }
      target.write(bytes, offset, length);
    } catch (IOException e) {
      lost += length;
      unmarked += length;
      reason = UserPaths.reason(e);
    }
  }

  /** Warns of any loss on standard error, since the log may still be unable to. */
  @Override
  public final void close() {
    String warning;
    synchronized (this) {
      warning = closed || lost == 0 ? "" : "warning: " + loss() + "\n";
      closed = true;
      try {
        target.close();
      } catch (IOException nothingWasBuffered) {
        // Every byte has been written, or lost, already.
      }
    }
    // Outside the lock, which a thread that prints may be waiting for. Not through a logger,
    // which has no handler left once the JVM exits.
    if (!warning.isEmpty()) {
      System.err.print(warning);
    }
  }
}
