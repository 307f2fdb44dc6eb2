package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import org.jspecify.annotations.Nullable;

/** Asks for {@link Round rounds} and tracks them. One runs at a time. */
public final class Rounds {
  /** Plain rounds close every open bundle, so they keep this distance unless someone waits. */
  private static final long GAP_MILLIS = 200;

  /** What the coordinator should do next. */
  enum Task {
    ROUND,
    CHECKPOINT,
    FINISH,
    SUSPEND
  }

  private final JobControl control;
  private volatile Round current = Round.NONE;
  private volatile long finalized;
  private volatile long quiet;
  private volatile boolean wanted;
  private volatile boolean checkpointing;
  private long quietWanted;
  private boolean checkpointWanted;
  private boolean disturbed;
  private long suspendDeadline = Long.MAX_VALUE;
  private long released;
  private long lastEnd;
  private int passed;
  private int finishedChannels;

  Rounds(JobControl control) {
    this.control = control;
  }

  /** Asks for a round soon. */
  public void request() {
    if (!wanted) {
      synchronized (this) {
        wanted = true;
        notifyAll();
      }
    }
  }

  /** Asks for a round after which input is finalized, unless that must wait for a checkpoint. */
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
   * Asks for rounds until the job has nothing left to do. Returns a ticket for {@link #isQuiet}.
   */
  public synchronized long requestQuiet() {
    quietWanted = current.number() + 1;
    notifyAll();
    return quietWanted;
  }

  public boolean isQuiet(long ticket) {
    return quiet >= ticket;
  }

  /** Tells of work that reached a channel by another way than its queue, so past the barrier. */
  public synchronized void noteDisturbance() {
    disturbed = true;
  }

  public synchronized void requestSuspend(long limitMillis) {
    suspendDeadline = Math.min(suspendDeadline, control.ticker().after(limitMillis));
    notifyAll();
  }

  public Round current() {
    return current;
  }

  void noteCheckpointing() {
    checkpointing = true;
  }

  long finalized() {
    return finalized;
  }

  /** Reports a channel past the barrier. In a checkpoint it then waits for all the others. */
  synchronized void pass(Round round) throws InterruptedException {
    passed++;
    notifyAll();
    while (round.checkpoint() != null && released < round.number()) {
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
      long roundDue = quietWanted > quiet ? now : wanted ? lastEnd + GAP_MILLIS : Long.MAX_VALUE;
      if (finishedChannels == channels) {
        return Task.FINISH;
      } else if (suspendDeadline != Long.MAX_VALUE) {
        return Task.SUSPEND;
      } else if (checkpointWanted || checkpointDue <= now) {
        return Task.CHECKPOINT;
      } else if (roundDue <= now) {
        return Task.ROUND;
      }
      wait(Math.min(roundDue, checkpointDue) - now);
    }
  }

  synchronized Round begin(@Nullable CheckpointWriter checkpoint, boolean finalizes) {
    wanted = false;
    checkpointWanted &= checkpoint == null;
    disturbed = false;
    passed = 0;
    // It must rise with every round, even while a test's clock stands still.
    long time = Math.max(current.synchronizedTime() + 1, control.processingTime());
    current = new Round(current.number() + 1, time, checkpoint, finalizes);
    return current;
  }

  /** Waits for every channel to pass. Cancels a job that is being suspended and takes too long. */
  void awaitPassed(int channels) throws InterruptedException {
    if (!passedInTime(channels)) {
      control.cancel();
      throw new JobStopped();
    }
  }

  synchronized void release(Round round) {
    released = round.number();
    notifyAll();
  }

  synchronized void end(Round round) {
    lastEnd = control.ticker().exact();
    if (round.finalizes()) {
      finalized = round.number();
    }
    if (!disturbed) {
      quiet = round.number();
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
