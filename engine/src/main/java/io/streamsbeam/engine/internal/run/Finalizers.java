package io.streamsbeam.engine.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One channel's source marks and bundle callbacks, each waiting for a barrier that finalizes. */
final class Finalizers {
  private static final Logger LOG = LoggerFactory.getLogger(Finalizers.class);

  private record Callback(Operator owner, Action action) {}

  private record Sealed(long barrier, List<Callback> callbacks) {}

  private final Barriers barriers;

  /** The channel adds and removes; the coordinator looks whether it is empty. */
  private final Queue<Sealed> sealed = new ConcurrentLinkedQueue<>();

  private List<Callback> open = new ArrayList<>();

  Finalizers(Barriers barriers) {
    this.barriers = barriers;
  }

  void add(Operator owner, Action action) {
    open.add(new Callback(owner, action));
  }

  void seal(Barrier barrier) {
    if (barrier.finalizes() && !open.isEmpty()) {
      sealed.add(new Sealed(barrier.number(), open));
      open = new ArrayList<>();
    }
  }

  /** Any thread may ask. */
  boolean isWaiting() {
    return !sealed.isEmpty();
  }

  /** Runs the callbacks whose barrier has ended, and tells whether there were any. */
  boolean runDue() {
    boolean ran = false;
    while (!sealed.isEmpty() && sealed.element().barrier() <= barriers.finalized()) {
      for (Callback callback : sealed.remove().callbacks()) {
        callback.owner().guarded(() -> attempt(callback));
      }
      ran = true;
    }
    return ran;
  }

  /** Beam defines finalization as best effort: a source must cope with a mark that was missed. */
  private static void attempt(Callback callback) {
    try {
      callback.action().run();
    } catch (Exception e) {
      LOG.warn("The step '{}' could not finalize its input", callback.owner().site().step(), e);
    }
  }
}
