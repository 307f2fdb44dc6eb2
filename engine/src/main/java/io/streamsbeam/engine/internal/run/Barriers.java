package io.streamsbeam.engine.internal.run;

import static org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.base.Preconditions.checkState;

import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import org.jspecify.annotations.Nullable;

/**
 * Asks for {@link Barrier barriers} and tracks them. One runs at a time. Channels and the
 * coordinator meet here: every field is written under this object's monitor, and the volatile ones
 * are also read without it.
 */
public final class Barriers {
  /** Plain barriers close every open bundle, so they keep this distance unless someone waits. */
  private static final long GAP_MILLIS = 200;

  /** What the coordinator should do next. */
  enum Task {
    BARRIER,
    CHECKPOINT,
    FINISH,
    SUSPEND
  }

  private final JobControl control;

  /** The latest barrier that has begun. Sources watch it. */
  private volatile Barrier current = Barrier.NONE;

  /** The number of the latest barrier after which input may be finalized. */
  private volatile long finalized;

  /** The number of the latest barrier during which nothing else happened. */
  private volatile long quiescent;

  /** Whether someone waits for a plain barrier. Cleared when any barrier begins. */
  private volatile boolean wanted;

  /** Whether only checkpoints finalize input. Set before the channels start. */
  private volatile boolean checkpointing;

  /** Barriers follow each other at once until {@link #quiescent} has reached this. */
  private long quiescenceWanted;

  /** Whether someone waits for a checkpoint. Cleared when one begins. */
  private boolean checkpointWanted;

  /** Whether work has been reported since the current barrier began. */
  private boolean active;

  /** When a last checkpoint is given up, on the ticker; never until one is asked for. */
  private long suspendDeadline = Long.MAX_VALUE;

  /** The number of the latest checkpoint whose channels may go on. */
  private long released;

  /** When the last barrier ended, on the ticker. */
  private long lastEnd;

  /** The channels that have passed the current barrier. */
  private int passed;

  /** The channels whose watermarks have all reached the end of time. It never falls. */
  private int finishedChannels;

  Barriers(JobControl control) {
    this.control = control;
  }

  /** Asks for a barrier soon. */
  public void request() {
    if (!wanted) {
      synchronized (this) {
        wanted = true;
        notifyAll();
      }
    }
  }

  /** Asks for a barrier after which input is finalized, unless that must wait for a checkpoint. */
  public void requestFinalization() {
    if (!checkpointing) {
      request();
    }
  }

  /** Asks for the next checkpoint at once, rather than at its usual time. */
  public synchronized void requestCheckpoint() {
    checkpointWanted = true;
    notifyAll();
  }

  /**
   * Asks for barriers until the job has nothing left to do. Returns a ticket for {@link
   * #isQuiescent}.
   */
  public synchronized long requestQuiescence() {
    quiescenceWanted = current.number() + 1;
    notifyAll();
    return quiescenceWanted;
  }

  public boolean isQuiescent(long ticket) {
    return quiescent >= ticket;
  }

  /** Tells of work that reached a channel by another way than its queue, so past the barrier. */
  public synchronized void reportActivity() {
    active = true;
  }

  public synchronized void requestSuspend(long limitMillis) {
    suspendDeadline = Math.min(suspendDeadline, control.ticker().after(limitMillis));
    notifyAll();
  }

  public Barrier current() {
    return current;
  }

  void noteCheckpointing() {
    checkpointing = true;
  }

  long finalized() {
    return finalized;
  }

  /** Reports a channel past the barrier. In a checkpoint it then waits for all the others. */
  synchronized void pass(Barrier barrier) throws InterruptedException {
    checkState(barrier.number() == current.number(), "A channel passed a barrier that has ended");
    passed++;
    notifyAll();
    while (barrier.checkpoint() != null && released < barrier.number()) {
      control.ticker().checkRunning();
      wait();
    }
  }

  synchronized void noteFinished() {
    finishedChannels++;
    notifyAll();
  }

  synchronized void wake() {
    notifyAll();
  }

  synchronized Task awaitTask(int channels, long checkpointDue) throws InterruptedException {
    while (true) {
      control.ticker().checkRunning();
      long now = control.ticker().exact();
      long barrierDue =
          quiescenceWanted > quiescent ? now : wanted ? lastEnd + GAP_MILLIS : Long.MAX_VALUE;
      if (finishedChannels == channels) {
        return Task.FINISH;
      } else if (suspendDeadline != Long.MAX_VALUE) {
        return Task.SUSPEND;
      } else if (checkpointWanted || checkpointDue <= now) {
        return Task.CHECKPOINT;
      } else if (barrierDue <= now) {
        return Task.BARRIER;
      }
      wait(Math.min(barrierDue, checkpointDue) - now);
    }
  }

  synchronized Barrier begin(@Nullable CheckpointWriter checkpoint, boolean finalizes) {
    wanted = false;
    checkpointWanted &= checkpoint == null;
    active = false;
    passed = 0;
    // It must rise with every barrier, even while a test's clock stands still.
    long time = Math.max(current.synchronizedTime() + 1, control.processingTime());
    current = new Barrier(current.number() + 1, time, checkpoint, finalizes);
    return current;
  }

  /** Waits for every channel to pass. Cancels a job that is being suspended and takes too long. */
  void awaitPassed(int channels) throws InterruptedException {
    if (!passedInTime(channels)) {
      control.cancel();
      throw new JobStopped();
    }
  }

  synchronized void release(Barrier barrier) {
    released = barrier.number();
    notifyAll();
  }

  synchronized void end(Barrier barrier) {
    lastEnd = control.ticker().exact();
    if (barrier.finalizes()) {
      finalized = barrier.number();
    }
    if (!active) {
      quiescent = barrier.number();
    }
  }

  private synchronized boolean passedInTime(int channels) throws InterruptedException {
    while (passed < channels) {
      control.ticker().checkRunning();
      long left = suspendDeadline - control.ticker().exact();
      if (left <= 0) {
        return false;
      }
      wait(left);
    }
    return true;
  }
}
