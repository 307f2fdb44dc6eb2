package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.checkpoint.Recoding;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What a grouping does with the values of one key and window: collects or combines them. Their
 * result so far is a <em>partial</em>. An instance serves one operator.
 */
public interface Aggregation {
  /** Takes the pieces in which a partial is written. */
  interface ChunkSink {
    /** Takes what the encoder holds, and leaves it empty. */
    void take(Encoder chunk) throws IOException;
  }

  /** The partial of a first value. */
  @Nullable Object start(@Nullable Object value);

  @Nullable Object add(@Nullable Object partial, @Nullable Object value);

  /** Merges two partials, neither of which may be used again. */
  @Nullable Object merge(@Nullable Object partial, @Nullable Object other);

  @Nullable Object result(@Nullable Object partial);

  /** A guess at the heap that partials have gained since the last call. */
  long takeGrowth();

  /** Writes a partial as chunks, each of which is a partial of its own. */
  void write(@Nullable Object partial, Encoder chunk, ChunkSink sink) throws IOException;

  /** The same aggregation, to read what a job with other coders has stored. */
  Aggregation reading(Recoding recoding);

  /** Reads a chunk onto the heap. */
  @Nullable Object read(Decoder in) throws IOException;

  /** Reads a chunk of a spill file, and may leave its bytes there. */
  default @Nullable Object readSpilled(Decoder in, long length) throws IOException {
    return read(in);
  }

  /** The same aggregation for Beam's trigger machinery. */
  BatchedReduceFn asReduceFn(boolean accumulating);
}
