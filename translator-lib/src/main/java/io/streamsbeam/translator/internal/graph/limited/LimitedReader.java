package io.streamsbeam.translator.internal.graph.limited;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.TimeUnit;
import org.apache.beam.sdk.io.BoundedSource;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.values.ValueWithRecordId;
import org.joda.time.Instant;

/** Reads until it has its records or its time is up, and then finalizes the mark, as Beam does. */
final class LimitedReader<T> extends BoundedSource.BoundedReader<ValueWithRecordId<T>> {
  private static final long LONGEST_PAUSE_MILLIS = 25;

  private final LimitedSource<T> source;
  private final UnboundedSource.UnboundedReader<T> reader;
  private final long startNanos = System.nanoTime();
  private final long limitNanos;
  private long recordsLeft;

  LimitedReader(
      LimitedSource<T> source,
      UnboundedSource.UnboundedReader<T> reader,
      long records,
      long millis) {
    this.source = source;
    this.reader = reader;
    this.recordsLeft = records;
    this.limitNanos = TimeUnit.MILLISECONDS.toNanos(millis);
  }

  @Override
  public boolean start() throws IOException {
    if (recordsLeft <= 0 || limitNanos <= 0) {
      return false;
    }
    if (reader.start()) {
      recordsLeft--;
      return true;
    }
    return advance();
  }

  @Override
  public boolean advance() throws IOException {
    long pause = 1;
    while (recordsLeft > 0 && System.nanoTime() - startNanos < limitNanos) {
      if (reader.advance()) {
        recordsLeft--;
        return true;
      }
      sleep(pause);
      pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
    }
    reader.getCheckpointMark().finalizeCheckpoint();
    return false;
  }

  private static void sleep(long millis) throws InterruptedIOException {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("The job stopped while it waited for a record");
    }
  }

  @Override
  public ValueWithRecordId<T> getCurrent() {
    return new ValueWithRecordId<>(reader.getCurrent(), reader.getCurrentRecordId());
  }

  @Override
  public Instant getCurrentTimestamp() {
    return reader.getCurrentTimestamp();
  }

  @Override
  public LimitedSource<T> getCurrentSource() {
    return source;
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
