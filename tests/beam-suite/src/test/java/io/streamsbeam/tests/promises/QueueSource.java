package io.streamsbeam.tests.promises;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.joda.time.Instant;

/** Reads partitions as a queue's connector does: one split each, acknowledged by marks. */
final class QueueSource extends UnboundedSource<Long, QueueSource.Position> {
  private final List<Shared<Partition>> partitions;
  private final boolean repeats;

  /** How many messages of a partition have been read. */
  record Position(Shared<Partition> partition, int read) implements CheckpointMark, Serializable {
    @Override
    public void finalizeCheckpoint() {
      partition.get().onAcknowledge.accept(read);
      partition.get().acknowledged = read;
    }
  }

  private QueueSource(List<Shared<Partition>> partitions, boolean repeats) {
    this.partitions = partitions;
    this.repeats = repeats;
  }

  static Read.Unbounded<Long> read(Partition... partitions) {
    return Read.from(new QueueSource(Stream.of(partitions).map(Shared::new).toList(), false));
  }

  /** For a queue that may deliver a message twice. */
  static Read.Unbounded<Long> readWithRepeats(Partition... partitions) {
    return Read.from(new QueueSource(Stream.of(partitions).map(Shared::new).toList(), true));
  }

  @Override
  public List<QueueSource> split(int desiredSplits, PipelineOptions options) {
    return partitions.stream().map(each -> new QueueSource(List.of(each), repeats)).toList();
  }

  @Override
  public UnboundedReader<Long> createReader(PipelineOptions options, Position position) {
    return new Reader(position == null ? 0 : position.read());
  }

  @Override
  public boolean requiresDeduping() {
    return repeats;
  }

  @Override
  public Coder<Position> getCheckpointMarkCoder() {
    return SerializableCoder.of(Position.class);
  }

  @Override
  public Coder<Long> getOutputCoder() {
    return VarLongCoder.of();
  }

  private final class Reader extends UnboundedReader<Long> {
    private final Partition partition = partitions.get(0).get();
    private int read;
    private Instant watermark = BoundedWindow.TIMESTAMP_MIN_VALUE;

    Reader(int read) {
      this.read = read;
    }

    @Override
    public boolean start() {
      return advance();
    }

    /** A watermark counts once the messages that were sent before it have been read. */
    @Override
    public boolean advance() {
      Instant announced = partition.watermark;
      if (read == partition.messages.size()) {
        watermark = announced;
        return false;
      }
      read++;
      partition.reads.incrementAndGet();
      return true;
    }

    @Override
    public Long getCurrent() {
      return partition.messages.get(read - 1);
    }

    @Override
    public Instant getCurrentTimestamp() {
      return new Instant(getCurrent());
    }

    @Override
    public byte[] getCurrentRecordId() {
      return ByteBuffer.allocate(Long.BYTES).putLong(getCurrent()).array();
    }

    @Override
    public Instant getWatermark() {
      return watermark;
    }

    @Override
    public Position getCheckpointMark() {
      return new Position(partitions.get(0), read);
    }

    @Override
    public QueueSource getCurrentSource() {
      return QueueSource.this;
    }

    @Override
    public void close() {}
  }
}
