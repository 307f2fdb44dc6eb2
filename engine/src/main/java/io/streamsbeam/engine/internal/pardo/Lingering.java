package io.streamsbeam.engine.internal.pardo;

/**
 * How long windows stay open after the end of the input, for processing-time timers that set
 * themselves again. Some poll for work in progress, and must be waited for. Others beat for ever.
 * Only their effects tell them apart: work in progress lies in state, which shrinks as it is done.
 *
 * <p>The timers fire in passes, each at most {@link #PASS_MILLIS} after the one before.
 */
public final class Lingering {
  public static final long PASS_MILLIS = 100;

  private static final int FEWEST_PASSES = 100;
  private static final long PATIENCE_MILLIS = 10_000;

  /** For timers that put out nothing while elements wait in state. */
  private static final long POLLING_PATIENCE_MILLIS = 300_000;

  public enum Verdict {
    GO_ON,
    /** Go on, though it takes long enough to tell the user. */
    SLOW,
    GIVE_UP
  }

  /** The least that was left after any pass: open windows, and the elements in them. */
  private long least = Long.MAX_VALUE;

  // As they stood when that last fell.
  private long since;
  private long outputs;
  private int passes;

  /**
   * Judges a pass.
   *
   * @param windows those that still have a timer
   * @param buffered the elements in their state
   * @param submitted all that the step has put out so far
   */
  public Verdict afterPass(long windows, long buffered, long submitted, long now) {
    if (windows + buffered < least) {
      least = windows + buffered;
      since = now;
      outputs = submitted;
      passes = 0;
    }
    if (++passes < FEWEST_PASSES || now - since < PATIENCE_MILLIS) {
      return Verdict.GO_ON;
    }
    boolean polls = buffered > 0 && submitted == outputs;
    return polls && now - since < POLLING_PATIENCE_MILLIS ? Verdict.SLOW : Verdict.GIVE_UP;
  }
}
