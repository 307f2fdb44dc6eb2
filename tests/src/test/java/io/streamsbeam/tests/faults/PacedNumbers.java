package io.streamsbeam.tests.faults;

import java.io.File;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.io.CountingSource.CounterMark;
import org.apache.beam.sdk.io.CountingSource.CounterMarkCoder;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.joda.time.Instant;

/**
 * The numbers below a count, each with itself as its timestamp. Until a certain file exists they
 * come at a steady rate and the last never comes, so the job cannot end before its test lets it.
 */
final class PacedNumbers extends UnboundedSource<Long, CounterMark> {
  static final int PER_SECOND = 1_000;

  private final long first;
  private final int stride;
  private final long count;
  private final File hurry;

  PacedNumbers(long first, int stride, long count, File hurry) {
    this.first = first;
    this.stride = stride;
    this.count = count;
    this.hurry = hurry;
  }

  @Override
  public List<PacedNumbers> split(int splits, PipelineOptions options) {
    return IntStream.range(0, splits)
        .mapToObj(i -> new PacedNumbers(first + (long) i * stride, stride * splits, count, hurry))
        .toList();
  }

  @Override
  public UnboundedReader<Long> createReader(PipelineOptions options, CounterMark mark) {
    return new Reader(mark == null ? first - stride : mark.getLastEmitted());
  }

  @Override
  public Coder<CounterMark> getCheckpointMarkCoder() {
    return new CounterMarkCoder();
  }

  @Override
  public Coder<Long> getOutputCoder() {
    return VarLongCoder.of();
  }

  private final class Reader extends UnboundedReader<Long> {
    private final long startNanos = System.nanoTime();
    private final long startNumber;
    private long current;

    Reader(long current) {
      this.startNumber = current;
      this.current = current;
    }

    @Override
    public boolean start() {
      return advance();
    }

    @Override
    public boolean advance() {
      long next = current + stride;
      long due = startNumber + (System.nanoTime() - startNanos) / 1_000_000 * PER_SECOND / 1000;
      if (next >= count || (next >= Math.min(due, count - 1) && !hurry.exists())) {
        return false;
      }
      current = next;
      return true;
    }

    @Override
    public Long getCurrent() {
      return current;
    }

    @Override
    public Instant getCurrentTimestamp() {
      return new Instant(current);
    }

    @Override
    public Instant getWatermark() {
      return current + stride >= count ? BoundedWindow.TIMESTAMP_MAX_VALUE : new Instant(current);
    }

    @Override
    public CounterMark getCheckpointMark() {
      return new CounterMark(current, Instant.EPOCH);
    }

    @Override
    public PacedNumbers getCurrentSource() {
      return PacedNumbers.this;
    }

    @Override
    public void close() {}
  }
}
