package io.streamsbeam.engine.internal.element;

import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.joda.time.Instant;

/** The ends of event time, in the epoch milliseconds in which the engine keeps watermarks. */
public final class EventTime {
  public static final long START = BoundedWindow.TIMESTAMP_MIN_VALUE.getMillis();
  public static final long END = BoundedWindow.TIMESTAMP_MAX_VALUE.getMillis();
  private static final long GLOBAL_WINDOW_END = GlobalWindow.INSTANCE.maxTimestamp().getMillis();

  private EventTime() {}

  public static long clamp(Instant time) {
    return Math.max(START, Math.min(END, time.getMillis()));
  }

  /** The last moment at which a window takes elements. */
  public static long expiry(BoundedWindow window, long allowedLateness) {
    long end = window.maxTimestamp().getMillis();
    return end > GLOBAL_WINDOW_END - allowedLateness ? GLOBAL_WINDOW_END : end + allowedLateness;
  }
}
