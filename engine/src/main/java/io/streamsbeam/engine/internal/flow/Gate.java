package io.streamsbeam.engine.internal.flow;

import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.spill.WaitingElements;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * An operator that makes elements wait, holds the watermark for them, and never blocks its queue.
 */
abstract class Gate extends Operator {
  final WaitingElements waiting;
  private final @Nullable Keys keys;

  /**
   * Makes a gate.
   *
   * @param keyed whether each element must stay in the channel that owns its key
   */
  Gate(Site site, Flow input, boolean keyed) {
    super(site);
    this.waiting = new WaitingElements(input.elementCoder(), job.spill());
    this.keys = keyed ? input.keys() : null;
  }

  /** Takes back an element that was waiting at the checkpoint. */
  abstract void takeBack(@Nullable Object value, Envelope envelope) throws IOException;

  final void release(WaitingElements.Line line) throws IOException {
    line.release(output::emit);
    channel.requestFlush();
  }

  @Override
  protected final long hold() {
    return waiting.earliest();
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    save(barrier, waiting::save);
  }

  @Override
  protected final void restore(Checkpoint checkpoint) throws Exception {
    load(checkpoint, keys != null, this::read);
  }

  private void read(Decoder in) throws IOException {
    waiting.read(
        in,
        (value, envelope) -> {
          if (keys == null
              || Keys.channel(keys.identity(Keys.keyOf(value)), channel.width())
                  == channel.index()) {
            takeBack(value, envelope);
          }
        });
  }
}
