package io.streamsbeam.engine.internal.side;

import io.streamsbeam.engine.internal.checkpoint.SharedFile;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.SizeSampler;
import io.streamsbeam.engine.internal.spill.EncodedValues;
import io.streamsbeam.engine.internal.spill.SpillSpace;
import io.streamsbeam.engine.internal.spill.SpillWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.transforms.Materializations;
import org.apache.beam.sdk.transforms.ViewFn;
import org.jspecify.annotations.Nullable;

/** One pane of a side input. All channels share it, and nothing changes it. */
final class Contents {
  /** A heavier pane is stored once, in a file that checkpoints share. */
  private static final long HEAVIEST_INLINE = 1 << 20;

  private final Flow flow;
  private final SpillSpace space;
  private final Iterable<Object> values;
  private final SideMemory.Share valueMemory;
  private final SideMemory.Share indexMemory;

  /** Made by the first reader that needs it, under the monitor. */
  private Materializations.@Nullable MultimapView<Object, Object> index;

  // These are the writer's alone. They are kept, because most side inputs seldom change.
  private byte @Nullable [] encoded;
  private @Nullable SharedFile file;

  /** Keeps a list on the heap if there is room. Any other values lie on disk or are encoded. */
  Contents(Iterable<Object> values, Flow flow, SpillSpace space, SideMemory memory) {
    this.flow = flow;
    this.space = space;
    this.valueMemory = memory.new Share();
    this.indexMemory = memory.new Share();
    SizeSampler sizes = new SizeSampler(flow.coder());
    boolean onHeap = values instanceof Collection;
    long weight = 0;
    for (Iterator<Object> each = values.iterator();
        each.hasNext() && (onHeap || weight <= HEAVIEST_INLINE); ) {
      weight += sizes.estimate(each.next());
    }
    if (onHeap && weight > 0 && !valueMemory.grow(weight)) {
      valueMemory.end();
      this.values = spill(values, flow.coder(), space);
    } else {
      this.values = values;
    }
    if (weight > HEAVIEST_INLINE) {
      Iterable<Object> kept = this.values;
      this.file = SharedFile.of(out -> write(kept, flow.coder(), out));
    }
  }

  /** Takes values that can be read only for now, to the heap if they are few. */
  static Iterable<Object> keep(
      Iterable<Object> values, long encodedBytes, Coder<Object> coder, SpillSpace space) {
    if (SizeSampler.onHeap(encodedBytes) > space.budget().limit() / 2) {
      return spill(values, coder, space);
    }
    List<Object> list = new ArrayList<>();
    values.forEach(list::add);
    return list;
  }

  /** A new view, as a DoFn gets it. Views cache, so each channel has its own. */
  @Nullable Object view(ViewFn<Object, Object> fn) {
    boolean byKey =
        fn.getMaterialization().getUrn().equals(Materializations.MULTIMAP_MATERIALIZATION_URN);
    Materializations.IterableView<Object> all = () -> values;
    return fn.apply(byKey ? index() : all);
  }

  /** A large pane, as {@link EncodedValues}; null for a small one. */
  @Nullable SharedFile file() {
    return file;
  }

  /** Notes that a checkpoint has these very values already. */
  void setFile(SharedFile stored) {
    file = stored;
  }

  /** A small pane. */
  byte[] encoded() throws IOException {
    if (encoded == null) {
      Encoder out = new Encoder();
      IterableCoder.of(flow.coder()).encode(values, out);
      encoded = out.takeBytes();
    }
    return encoded;
  }

  /** Called when no reader can get it any more. One that has it may go on. */
  void release() {
    valueMemory.end();
    indexMemory.end();
  }

  private synchronized Materializations.MultimapView<Object, Object> index() {
    if (index == null) {
      index = KeyIndex.ifItFits(values, flow, indexMemory);
    }
    if (index == null) {
      indexMemory.end();
      index = new DiskIndex(values, flow, space);
    }
    return index;
  }

  private static Iterable<Object> spill(
      Iterable<Object> values, Coder<Object> coder, SpillSpace space) {
    try {
      SpillWriter writer = new SpillWriter(space);
      Extent spilled = writer.write(out -> write(values, coder, out));
      writer.forget();
      return new EncodedValues<>(() -> new Decoder(List.of(spilled)), coder::decode);
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  private static void write(Iterable<Object> values, Coder<Object> coder, Encoder out)
      throws IOException {
    for (Object value : values) {
      out.writeLong(1);
      coder.encode(value, out);
    }
  }
}
