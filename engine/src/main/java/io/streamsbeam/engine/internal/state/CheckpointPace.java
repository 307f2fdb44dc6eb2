package io.streamsbeam.engine.internal.state;

import java.util.function.LongSupplier;

/** Guesses when a store's next checkpoint comes. */
final class CheckpointPace {
  private final long intervalMillis;
  private final LongSupplier clock;
  private long last;

  /** An interval of 0 stands for a job that takes no regular checkpoints. */
  CheckpointPace(long intervalMillis, LongSupplier clock) {
    this.intervalMillis = Math.min(intervalMillis, Integer.MAX_VALUE);
    this.clock = clock;
    this.last = clock.getAsLong();
  }

  boolean isRegular() {
    return intervalMillis > 0;
  }

  void noteCheckpoint() {
    last = clock.getAsLong();
  }

  long millisUntilNext() {
    return Math.max(0, last + intervalMillis - clock.getAsLong());
  }
}
