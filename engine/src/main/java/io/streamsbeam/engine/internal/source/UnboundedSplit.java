package io.streamsbeam.engine.internal.source;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.EventTime;
import java.io.IOException;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.io.Source;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.util.SerializableUtils;
import org.jspecify.annotations.Nullable;

/** One split of an unbounded source, with its reader and how far that has come. */
final class UnboundedSplit {
  private final UnboundedSource<Object, UnboundedSource.CheckpointMark> source;
  private UnboundedSource.@Nullable UnboundedReader<Object> reader;
  private UnboundedSource.@Nullable CheckpointMark mark;
  private byte @Nullable [] serializedSource;
  private long watermark = EventTime.START;
  private boolean finished;
  private boolean readSinceMark;

  UnboundedSplit(Source<Object> source) {
    this.source = unchecked(source);
  }

  static UnboundedSplit restore(Decoder in) throws IOException {
    UnboundedSplit split =
        new UnboundedSplit(
            unchecked(SerializableUtils.deserializeFromByteArray(in.readBlock(), "a source")));
    split.finished = in.readBoolean();
    split.watermark = in.readLong();
    split.mark = in.readBoolean() ? split.source.getCheckpointMarkCoder().decode(in) : null;
    return split;
  }

  void save(Encoder out) throws IOException {
    if (serializedSource == null) {
      serializedSource = SerializableUtils.serializeToByteArray(source);
    }
    out.writeBlock(serializedSource);
    out.writeBoolean(finished);
    out.writeLong(watermark);
    // A source without a coder for marks cannot say where it was, and starts over.
    Coder<UnboundedSource.CheckpointMark> coder = source.getCheckpointMarkCoder();
    out.writeBoolean(mark != null && coder != null);
    if (mark != null && coder != null) {
      coder.encode(mark, out);
    }
  }

  /** Moves to the next record, and returns the reader that stands on it; null if there is none. */
  UnboundedSource.@Nullable UnboundedReader<Object> advance(PipelineOptions options)
      throws IOException {
    UnboundedSource.UnboundedReader<Object> open = reader;
    boolean found;
    if (open == null) {
      open = source.createReader(options, mark);
      reader = open;
      found = open.start();
    } else {
      found = open.advance();
    }
    readSinceMark |= found;
    return found ? open : null;
  }

  /**
   * Asks the reader for its watermark, and tells whether that has moved.
   *
   * @param idle whether it has just had no record; only then can it have finished
   */
  boolean askWatermark(boolean idle) {
    if (reader == null || finished) {
      return false;
    }
    long told = EventTime.clamp(reader.getWatermark());
    finished = idle && told == EventTime.END;
    long before = watermark;
    watermark = finished ? told : Math.max(before, Math.min(told, EventTime.END - 1));
    return watermark > before;
  }

  /** Takes a mark of all that was read; null if the reader has not started. */
  UnboundedSource.@Nullable CheckpointMark takeMark() {
    if (reader == null) {
      return null;
    }
    readSinceMark = false;
    mark = reader.getCheckpointMark();
    return mark;
  }

  /** Negative if it is unknown. A reader that fails to tell does not fail the job. */
  long backlogBytes() {
    try {
      return finished ? 0 : reader == null ? -1 : reader.getSplitBacklogBytes();
    } catch (RuntimeException unknown) {
      return -1;
    }
  }

  boolean requiresDeduping() {
    return source.requiresDeduping();
  }

  boolean hasReadSinceMark() {
    return readSinceMark;
  }

  boolean isFinished() {
    return finished;
  }

  long watermark() {
    return watermark;
  }

  void close() throws IOException {
    if (reader != null) {
      reader.close();
    }
  }
}
