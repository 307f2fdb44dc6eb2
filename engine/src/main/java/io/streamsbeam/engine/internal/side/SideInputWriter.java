package io.streamsbeam.engine.internal.side;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import java.io.IOException;
import java.util.Map;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.jspecify.annotations.Nullable;

/** Ends the stage that gathers a side input: puts each of its panes into the store. */
public final class SideInputWriter extends Operator {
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
  protected void snapshot(Barrier barrier) throws Exception {
    save(barrier, this::write);
  }

  @Override
  protected void restore(Restoration from) throws Exception {
    load(from, in -> read(in, from.recoding().flow()));
  }

  private void write(Encoder out) throws IOException {
    for (Map.Entry<BoundedWindow, Contents> pane : store.panes().entrySet()) {
      store.flow().windowCoder().encode(pane.getKey(), out);
      out.write(pane.getValue().encoded());
    }
  }

  private void read(Decoder in, Flow flow) throws IOException {
    while (in.hasMore()) {
      store.put(flow.windowCoder().decode(in), IterableCoder.of(flow.coder()).decode(in));
    }
  }
}
