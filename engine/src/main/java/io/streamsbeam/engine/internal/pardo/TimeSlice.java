package io.streamsbeam.engine.internal.pardo;

import io.streamsbeam.engine.internal.run.Ticker;

/**
 * The time that one call of a splittable DoFn may take. It runs from the first claim: a DoFn that
 * is slow to resume, as one that seeks in Kafka is, would otherwise get one record a call.
 */
final class TimeSlice {
  private static final long MILLIS = 250;

  private final Ticker ticker;
  private final boolean limited;
  private final long called;
  private boolean claimed;
  private long earliestEnd;
  private long latestEnd;

  /**
   * Made when the call begins.
   *
   * @param limited whether it ends even if no checkpoint waits
   */
  TimeSlice(Ticker ticker, boolean limited) {
    this.ticker = ticker;
    this.limited = limited;
    this.called = ticker.now();
  }

  /** Asked at each claim. A checkpoint waits as long as resuming took, up to a whole slice. */
  boolean isOver(boolean checkpointWaits) {
    long now = ticker.now();
    if (ticker.isStopped()) {
      return true;
    }
    if (!claimed) {
      claimed = true;
      earliestEnd = now + Math.min(now - called, MILLIS);
      latestEnd = limited ? now + MILLIS : Long.MAX_VALUE;
    }
    return now >= (checkpointWaits ? earliestEnd : latestEnd);
  }
}
