package io.streamsbeam.engine.internal.flow;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Holdings;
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

  /** Lets elements pass for a slice of time, and tells whether the line is gone. */
  final boolean release(WaitingElements.Line line) throws IOException {
    boolean gone = line.release(output::emit, newSlice());
    if (gone) {
      channel.requestFlush();
    } else {
      channel.noteBehind();
    }
    return gone;
  }

  @Override
  protected final Holdings measure() {
    return Holdings.kept(waiting.heapBytes(), waiting.diskBytes());
  }

  /** What fails here is a spill of earlier elements. */
  @Override
  protected final String describe(@Nullable Object value, Envelope envelope) {
    return "";
  }

  @Override
  protected final long hold() {
    return waiting.earliest();
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    save(barrier, out -> waiting.save(requireNonNull(barrier.checkpoint()), out));
  }

  @Override
  protected final void restore(Restoration from) throws Exception {
    load(
        from,
        in ->
            WaitingElements.restore(
                from,
                in,
                (value, envelope) -> {
                  Gate owner = keys == null ? this : ownerOf(keys.identity(Keys.keyOf(value)));
                  owner.takeBack(value, envelope);
                }));
  }
}
