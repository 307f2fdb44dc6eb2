package io.streamsbeam.tests.benchmark.loads;

import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.io.CountingSource.CounterMark;
import org.apache.beam.sdk.io.CountingSource.CounterMarkCoder;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Elements at a steady rate. Each is the {@link System#nanoTime} at which it became readable, so a
 * runner that polls late is charged for it; its timestamp is its index.
 */
final class DueTimes extends UnboundedSource<Long, CounterMark> {
  private final long count;
  private final long unpaced;
  private final long nanosApart;

  DueTimes(long count, int perSecond) {
    this(count, perSecond, 0);
  }

  /** The first so many elements come as fast as they are taken. */
  DueTimes(long count, int perSecond, long unpaced) {
    this.unpaced = unpaced;
    this.count = count;
    this.nanosApart = TimeUnit.SECONDS.toNanos(1) / perSecond;
  }

  @Override
  public List<DueTimes> split(int desiredSplits, PipelineOptions options) {
    return List.of(this);
  }

  @Override
  public UnboundedReader<Long> createReader(PipelineOptions options, @Nullable CounterMark mark) {
    return new Reader(mark == null ? -1 : mark.getLastEmitted());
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
    private long index;
    private long due;

    Reader(long index) {
      this.index = index;
    }

    @Override
    public boolean start() {
      due = System.nanoTime() - nanosApart;
      return advance();
    }

    @Override
    public boolean advance() {
      if (index + 1 < unpaced) {
        due = System.nanoTime() - nanosApart;
      }
      if (index + 1 == count || System.nanoTime() - due < nanosApart) {
        return false;
      }
      index++;
      due += nanosApart;
      return true;
    }

    @Override
    public Long getCurrent() {
      return due;
    }

    @Override
    public Instant getCurrentTimestamp() {
      return new Instant(index);
    }

    @Override
    public Instant getWatermark() {
      return index + 1 == count ? BoundedWindow.TIMESTAMP_MAX_VALUE : getCurrentTimestamp();
    }

    @Override
    public CounterMark getCheckpointMark() {
      return new CounterMark(index, Instant.EPOCH);
    }

    @Override
    public DueTimes getCurrentSource() {
      return DueTimes.this;
    }

    @Override
    public void close() {}
  }
}
