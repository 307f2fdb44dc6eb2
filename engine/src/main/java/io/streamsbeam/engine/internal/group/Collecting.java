package io.streamsbeam.engine.internal.group;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.checkpoint.Recoding;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.SizeSampler;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.beam.runners.core.StateMerging;
import org.apache.beam.runners.core.StateTag;
import org.apache.beam.runners.core.StateTags;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.state.BagState;
import org.jspecify.annotations.Nullable;

/** GroupByKey. A partial is an {@link ArrayList}, or {@link SpilledValues} once part is on disk. */
public final class Collecting implements Aggregation {
  private static final int LIST_BYTES = 40;
  private static final int CHUNK_BYTES = 256 << 10;

  /** Smaller chunks are read at once, since a seek for each would cost more than their memory. */
  private static final int SMALLEST_LEFT_ON_DISK = 4 << 10;

  private final Coder<Object> coder;
  private final SizeSampler sizes;
  private long growth;

  public Collecting(Coder<Object> coder) {
    this.coder = coder;
    this.sizes = new SizeSampler(coder);
  }

  @Override
  public Object start(@Nullable Object value) {
    growth += LIST_BYTES;
    return add(new ArrayList<>(1), value);
  }

  @Override
  public Object add(@Nullable Object partial, @Nullable Object value) {
    growth += sizes.estimate(value);
    if (partial instanceof SpilledValues spilled) {
      return spilled.with(Collections.singletonList(value));
    }
    List<@Nullable Object> values = unchecked(partial);
    values.add(value);
    return values;
  }

  @Override
  public Object merge(@Nullable Object partial, @Nullable Object other) {
    if (partial instanceof SpilledValues spilled) {
      return spilled.with(requireNonNull(other));
    } else if (other instanceof SpilledValues spilled) {
      return spilled.with(requireNonNull(partial));
    }
    List<Object> one = unchecked(partial);
    List<Object> two = unchecked(other);
    // The shorter list is copied, or merging ever more into one session would be quadratic.
    List<Object> longer = one.size() >= two.size() ? one : two;
    longer.addAll(one.size() >= two.size() ? two : one);
    return longer;
  }

  @Override
  public @Nullable Object result(@Nullable Object partial) {
    return partial;
  }

  @Override
  public long takeGrowth() {
    long taken = growth;
    growth = 0;
    return taken;
  }

  @Override
  public void write(@Nullable Object partial, Encoder chunk, ChunkSink sink) throws IOException {
    for (Object value : (Iterable<?>) requireNonNull(partial)) {
      if (isFull(chunk)) {
        endChunk(chunk);
        sink.take(chunk);
      }
      writeValue(value, chunk);
    }
    endChunk(chunk);
    sink.take(chunk);
  }

  /** Each value follows a marker, because a value may encode to no bytes at all. */
  void writeValue(@Nullable Object value, Encoder chunk) throws IOException {
    chunk.writeBoolean(true);
    coder.encode(value, chunk);
  }

  static boolean isFull(Encoder chunk) {
    return chunk.position() >= CHUNK_BYTES;
  }

  static void endChunk(Encoder chunk) throws IOException {
    chunk.writeBoolean(false);
  }

  @Override
  public Aggregation reading(Recoding recoding) {
    return recoding.isIdentity() ? this : new Collecting(recoding.flow().valueCoder());
  }

  @Override
  public Object read(Decoder in) throws IOException {
    List<@Nullable Object> values = new ArrayList<>(1);
    while (in.readBoolean()) {
      values.add(coder.decode(in));
    }
    return values;
  }

  @Override
  public Object readSpilled(Decoder in, long length) throws IOException {
    return length < SMALLEST_LEFT_ON_DISK
        ? read(in)
        : new SpilledValues(coder, in.skipExtent(length));
  }

  @Override
  public BatchedReduceFn asReduceFn(boolean accumulating) {
    StateTag<BagState<Object>> tag = StateTags.bag(BatchedReduceFn.BUFFER, coder);
    return new BatchedReduceFn(unchecked(tag), state -> StateMerging.mergeBags(state, tag));
  }
}
