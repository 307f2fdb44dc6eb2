package io.streamsbeam.engine.internal.run;

import static org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.base.Preconditions.checkState;

import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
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
    SAVEPOINT,
    FINISH,
    SUSPEND,
    STOP
  }

  /** Where a savepoint should go, and who waits for it. */
  record SavepointRequest(Path folder, CompletableFuture<Void> done) {}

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

  /** Whether the job is to take a last checkpoint, however long that takes. */
  private boolean stopWanted;

  /** The savepoints that are yet to be taken. */
  private final Queue<SavepointRequest> savepoints = new ArrayDeque<>();

  /** The number of the latest barrier whose channels may go on, if they wait at all. */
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

  public synchronized void requestStop() {
    stopWanted = true;
    notifyAll();
  }

  public synchronized void requestSavepoint(Path folder, CompletableFuture<Void> done) {
    savepoints.add(new SavepointRequest(folder, done));
    notifyAll();
  }

  synchronized SavepointRequest takeSavepoint() {
    return savepoints.remove();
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

  /** Reports a channel past the barrier. At a first or last checkpoint it then waits. */
  synchronized void pass(Barrier barrier) {
    checkState(barrier.number() == current.number(), "A channel passed a barrier that has ended");
    passed++;
    notifyAll();
    boolean waits =
        barrier.kind() == Barrier.Kind.FIRST_CHECKPOINT
            || barrier.kind() == Barrier.Kind.LAST_CHECKPOINT;
    while (waits && released < barrier.number()) {
      control.ticker().checkRunning();
      try {
        wait();
      } catch (InterruptedException e) {
        // User code may have left the flag set. A job that stops says so on its ticker.
      }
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
      } else if (!savepoints.isEmpty()) {
        return Task.SAVEPOINT;
      } else if (stopWanted) {
        return Task.STOP;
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

  synchronized Barrier begin(
      Barrier.Kind kind, @Nullable CheckpointWriter checkpoint, boolean finalizes) {
    wanted = false;
    checkpointWanted &= checkpoint == null;
    active = false;
    passed = 0;
    // It must rise with every barrier, even while a test's clock stands still.
    long time = Math.max(current.synchronizedTime() + 1, control.processingTime());
    current = new Barrier(current.number() + 1, kind, time, checkpoint, finalizes);
    return current;
  }

  /**
   * Waits for every channel to pass, until a time on the ticker, and tells whether they have.
   * Cancels a job that is being suspended and takes too long.
   */
  boolean awaitPassed(int channels, long deadline) throws InterruptedException {
    boolean all = passedInTime(channels, deadline);
    if (!all && control.ticker().exact() < deadline) {
      control.cancel();
      throw new JobStopped();
    }
    return all;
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

  private synchronized boolean passedInTime(int channels, long deadline)
      throws InterruptedException {
    while (passed < channels) {
      control.ticker().checkRunning();
      long left = Math.min(deadline, suspendDeadline) - control.ticker().exact();
      if (left <= 0) {
        return false;
      }
      wait(left);
    }
    return true;
  }
}
