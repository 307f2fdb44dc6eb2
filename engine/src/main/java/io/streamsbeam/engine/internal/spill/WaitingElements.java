package io.streamsbeam.engine.internal.spill;

import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.checkpoint.Restoration;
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
import java.util.function.BooleanSupplier;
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

  public long heapBytes() {
    return memory.bytes();
  }

  public long diskBytes() {
    return lines.stream().mapToLong(line -> Extent.totalLength(line.spilled)).sum();
  }

  /** The earliest timestamp among the waiting elements. */
  public long earliest() {
    long earliest = EventTime.END;
    for (Line line : lines) {
      earliest = Math.min(earliest, line.earliest);
    }
    return earliest;
  }

  /** Writes every waiting element, oldest line first. */
  public void save(CheckpointWriter checkpoint, Encoder out) throws IOException {
    for (Line line : lines) {
      StoredSpills.write(line.spilled, checkpoint, out);
      out.writeLong(line.values.size() - line.released);
      line.encodeHeld(out);
    }
  }

  /** Reads what one channel saved. */
  public static void restore(Restoration from, Decoder in, Taker taker) throws IOException {
    ElementCoder coder = from.recoding().flow().elementCoder();
    StoredSpills.Reader all =
        bytes -> {
          while (bytes.hasMore()) {
            readOne(coder, bytes, taker);
          }
        };
    if (from.checkpoint().version() == 1) {
      all.read(in);
    }
    while (in.hasMore()) {
      StoredSpills.read(in, from.checkpoint(), all);
      for (long left = in.readLong(); left > 0; left--) {
        readOne(coder, in, taker);
      }
    }
  }

  private static void readOne(ElementCoder coder, Decoder in, Taker taker) throws IOException {
    Envelope envelope = coder.decodeEnvelope(in);
    taker.take(coder.decodeValue(in), envelope);
  }

  /** Elements that leave together, in the order in which they came. */
  public final class Line {
    private List<Extent> spilled = new ArrayList<>();
    private List<@Nullable Object> values = new ArrayList<>();
    private List<Envelope> envelopes = new ArrayList<>();

    /** How many of the values have left. */
    private int released;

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

    /**
     * Hands over elements for as long as it may. Tells whether all have left: the line is gone
     * then.
     */
    public boolean release(Taker taker, BooleanSupplier mayGoOn) throws IOException {
      boolean going = true;
      if (!spilled.isEmpty()) {
        Decoder in = new Decoder(spilled);
        for (; going && in.hasMore(); going = mayGoOn.getAsBoolean()) {
          readOne(coder, in, taker);
        }
        spilled = in.rest();
        if (spilled.isEmpty()) {
          writer.forget();
        }
      }
      for (; going && released < values.size(); going = mayGoOn.getAsBoolean()) {
        taker.take(values.set(released, null), envelopes.get(released++));
      }
      boolean gone = spilled.isEmpty() && released == values.size();
      if (gone) {
        lines.remove(this);
        memory.release(bytes);
      }
      return gone;
    }

    private void spill() throws IOException {
      if (released < values.size()) {
        spilled.add(writer.write(this::encodeHeld));
        values = new ArrayList<>();
        envelopes = new ArrayList<>();
        bytes = 0;
        released = 0;
      }
    }

    private void encodeHeld(Encoder out) throws IOException {
      for (int i = released; i < values.size(); i++) {
        coder.encode(values.get(i), envelopes.get(i), out);
      }
    }
  }
}
