package io.streamsbeam.engine.internal.element;

/** A time and a flag in one {@code long}. With the flag unset, that is the time itself. */
public final class Stamp {
  /** Far beyond the end of event time. */
  private static final long FLAG = 1L << 60;

  private Stamp() {}

  public static long of(long time, boolean flag) {
    return flag ? time + FLAG : time;
  }

  public static long time(long stamp) {
    return flag(stamp) ? stamp - FLAG : stamp;
  }

  public static boolean flag(long stamp) {
    return stamp > FLAG / 2;
  }
}
