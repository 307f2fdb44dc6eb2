package io.streamsbeam.engine.internal.flow;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.spill.WaitingElements;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Makes an element wait until a checkpoint holds it, so that a resumed job repeats it exactly. */
public final class StableInputGate extends Gate {
  private final Queue<WaitingElements.Line> stable = new ArrayDeque<>();
  private WaitingElements.@Nullable Line fresh;

  public StableInputGate(Site site, Flow input, boolean keyed) {
    super(site, input, keyed);
  }

  @Override
  protected void process(@Nullable Object value, Envelope envelope) throws IOException {
    // Such a job has this gate only for what waited in the checkpoint that it came from.
    if (!job.takesCheckpoints()) {
      takeBack(value, envelope);
      return;
    }
    if (fresh == null) {
      fresh = waiting.newLine();
    }
    fresh.add(value, envelope);
  }

  @Override
  protected void finishBundle() {
    if (fresh != null && inputWatermark() == EventTime.END && !channel.isCheckpointPending()) {
      job.control().barriers().requestCheckpoint();
    }
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    super.snapshot(barrier);
    WaitingElements.Line line = fresh;
    if (line != null && barrier.checkpoint() != null) {
      fresh = null;
      finalizeLater(() -> stable.add(line));
    }
  }

  @Override
  protected long work() throws IOException {
    WaitingElements.Line line = stable.peek();
    if (line != null && release(line)) {
      stable.remove();
    }
    return line == null ? IDLE : BUSY;
  }

  @Override
  void takeBack(@Nullable Object value, Envelope envelope) throws IOException {
    if (stable.isEmpty()) {
      stable.add(waiting.newLine());
    }
    stable.element().add(value, envelope);
  }
}
