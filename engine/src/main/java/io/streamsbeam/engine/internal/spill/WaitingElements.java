package io.streamsbeam.engine.internal.spill;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import io.streamsbeam.engine.internal.element.ElementCoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.SizeSampler;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The elements that one operator makes wait, in queues that spill together when memory is short.
 */
public final class WaitingElements {
  private static final int ENVELOPE_BYTES = 64;

  private final ElementCoder coder;
  private final SizeSampler sizes;
  private final MemoryBudget.Account memory;
  private final SpillWriter writer;
  private final Set<Line> lines = new LinkedHashSet<>();

  public WaitingElements(ElementCoder coder, SpillSpace space) {
    this.coder = coder;
    this.sizes = new SizeSampler(coder.values());
    this.memory = space.budget().newAccount();
    this.writer = new SpillWriter(space);
  }

  /** Takes elements. */
  public interface Taker {
    void take(@Nullable Object value, Envelope envelope) throws IOException;
  }

  public Line newLine() {
    Line line = new Line();
    lines.add(line);
    return line;
  }

  /** The earliest timestamp among the waiting elements. */
  public long earliest() {
    long earliest = EventTime.END;
    for (Line line : lines) {
      earliest = Math.min(earliest, line.earliest);
    }
    return earliest;
  }

  /** Writes every waiting element, oldest line first. Nothing may follow in the stream. */
  public void save(Encoder out) throws IOException {
    for (Line line : lines) {
      new Decoder(line.spilled).transferTo(out);
      line.encodeHeld(out);
    }
  }

  /** Reads elements to the end of the stream. */
  public void read(Decoder in, Taker taker) throws IOException {
    while (in.hasMore()) {
      Envelope envelope = coder.decodeEnvelope(in);
      taker.take(coder.decodeValue(in), envelope);
    }
  }

  /** Elements that leave together, in the order in which they came. */
  public final class Line {
    private final List<Extent> spilled = new ArrayList<>();
    private List<@Nullable Object> values = new ArrayList<>();
    private List<Envelope> envelopes = new ArrayList<>();
    private long bytes;
    private long earliest = EventTime.END;

    private Line() {}

    public void add(@Nullable Object value, Envelope envelope) throws IOException {
      values.add(value);
      envelopes.add(envelope);
      // Short of the end, so that a waiting element always keeps the job alive.
      earliest = Math.min(earliest, Math.min(envelope.timestamp().getMillis(), EventTime.END - 1));
      long size = ENVELOPE_BYTES + sizes.estimate(value);
      bytes += size;
      if (memory.grow(size)) {
        for (Line line : lines) {
          line.spill();
        }
        memory.releaseAll();
      }
    }

    /** Hands over every element. The line is gone afterwards. */
    public void release(Taker taker) throws IOException {
      lines.remove(this);
      read(new Decoder(spilled), taker);
      for (int i = 0; i < values.size(); i++) {
        taker.take(values.set(i, null), envelopes.get(i));
      }
      memory.release(bytes);
      if (lines.isEmpty()) {
        writer.forget();
      }
    }

    private void spill() throws IOException {
      if (!values.isEmpty()) {
        spilled.add(writer.write(this::encodeHeld));
        values = new ArrayList<>();
        envelopes = new ArrayList<>();
        bytes = 0;
      }
    }

    private void encodeHeld(Encoder out) throws IOException {
      for (int i = 0; i < values.size(); i++) {
        coder.encode(values.get(i), envelopes.get(i), out);
      }
    }
  }
}
