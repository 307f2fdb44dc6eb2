package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.element.EventTime;
import java.util.TreeMap;

/** The times that an output watermark must not pass. One time may be held several times. */
public final class Holds {
  private final TreeMap<Long, Integer> counts = new TreeMap<>();

  /** Holds a time. The end of time and later hold nothing. */
  public void add(long time) {
    if (time < EventTime.END) {
      counts.merge(time, 1, Integer::sum);
    }
  }

  public void remove(long time) {
    if (time < EventTime.END) {
      counts.computeIfPresent(time, (unused, count) -> count == 1 ? null : count - 1);
    }
  }

  public long earliest() {
    return counts.isEmpty() ? EventTime.END : counts.firstKey();
  }
}
