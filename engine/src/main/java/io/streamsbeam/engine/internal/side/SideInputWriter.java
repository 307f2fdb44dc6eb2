package io.streamsbeam.engine.internal.side;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.checkpoint.SharedFile;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Holdings;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.spill.EncodedValues;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.jspecify.annotations.Nullable;

/** Ends the stage that gathers a side input: puts each of its panes into the store. */
public final class SideInputWriter extends Operator {
  /** Names the section that lists the large panes: each a window, and the name of a file. */
  private static final String FILES = "/files";

  private final SideInputStore store;
  private long announced = EventTime.START;
  private boolean changed;

  public SideInputWriter(Site site, SideInputStore store) {
    super(site);
    this.store = store;
  }

  @Override
  protected void process(@Nullable Object group, Envelope envelope) {
    Iterable<Object> values = unchecked(Keys.valueOf(group));
    // An empty pane, as a discarding trigger fires when its window closes, is no news.
    if (values.iterator().hasNext()) {
      store.put(envelope.window(), values);
      changed = true;
      channel.requestFlush();
    }
  }

  @Override
  protected void finishBundle() {
    if (changed || inputWatermark() > announced) {
      changed = false;
      announced = inputWatermark();
      // Readers that are past a checkpoint's barrier may be done with panes that it still needs.
      store.announce(announced, /* forgets= */ !channel.isCheckpointPending());
      job.control().barriers().reportActivity();
    }
  }

  @Override
  protected Holdings measure() {
    return Holdings.kept(store.heapBytes(), 0);
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    save(barrier, out -> write(requireNonNull(barrier.checkpoint()), out));
  }

  @Override
  protected void restore(Restoration from) throws Exception {
    load(from, in -> read(in, from.recoding().flow()));
    readFiles(from);
  }

  private void write(CheckpointWriter checkpoint, Encoder out) throws IOException {
    Encoder files = checkpoint.section(site().id() + FILES);
    for (Map.Entry<BoundedWindow, Contents> pane : store.panes().entrySet()) {
      SharedFile file = pane.getValue().file();
      store.flow().windowCoder().encode(pane.getKey(), file == null ? out : files);
      if (file == null) {
        out.write(pane.getValue().encoded());
      } else {
        files.writeString(checkpoint.attach(file));
      }
    }
    files.drain();
  }

  private void readFiles(Restoration from) throws IOException {
    Flow flow = from.recoding().flow();
    for (Decoder in = from.checkpoint().section(from.id() + FILES); in.hasMore(); ) {
      BoundedWindow window = flow.windowCoder().decode(in);
      String name = in.readString();
      Extent bytes = from.checkpoint().bytesOf(name);
      Iterable<Object> values =
          new EncodedValues<>(() -> new Decoder(List.of(bytes)), flow.coder()::decode);
      Contents contents =
          store.put(
              window, Contents.keep(values, bytes.length(), store.flow().coder(), job.spill()));
      if (from.recoding().isIdentity()) {
        contents.setFile(from.file(name));
      }
    }
  }

  private void read(Decoder in, Flow flow) throws IOException {
    while (in.hasMore()) {
      store.put(flow.windowCoder().decode(in), IterableCoder.of(flow.coder()).decode(in));
    }
  }
}
