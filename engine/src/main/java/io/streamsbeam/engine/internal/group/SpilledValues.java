package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Extent;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.jspecify.annotations.Nullable;

/**
 * The values of a group that lie partly on disk. Any thread may iterate them, any number of times.
 */
final class SpilledValues implements Iterable<Object> {
  private final Coder<Object> coder;
  private final List<Extent> chunks = new ArrayList<>();
  private final List<Object> onHeap = new ArrayList<>();

  SpilledValues(Coder<Object> coder, Extent chunk) {
    this.coder = coder;
    chunks.add(chunk);
  }

  /** Takes over the values of another partial. */
  SpilledValues with(Object partial) {
    if (partial instanceof SpilledValues other) {
      chunks.addAll(other.chunks);
      onHeap.addAll(other.onHeap);
    } else {
      onHeap.addAll((List<?>) partial);
    }
    return this;
  }

  @Override
  public Iterator<Object> iterator() {
    return new Cursor();
  }

  private final class Cursor implements Iterator<Object> {
    private final Iterator<Object> rest = onHeap.iterator();
    private final Decoder in = new Decoder(chunks);

    /** Whether the decoder stands on a value. */
    private boolean ready;

    @Override
    public boolean hasNext() {
      try {
        while (!ready && in.hasMore()) {
          ready = in.readBoolean();
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return ready || rest.hasNext();
    }

    @Override
    public @Nullable Object next() {
      if (!hasNext() || !ready) {
        return rest.next();
      }
      ready = false;
      try {
        return coder.decode(in);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
