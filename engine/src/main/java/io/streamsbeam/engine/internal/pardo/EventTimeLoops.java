package io.streamsbeam.engine.internal.pardo;

import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.state.KeyedTimer;
import java.util.HashMap;
import java.util.Map;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;

/**
 * Finds, once the input has ended, an event-time timer that would set itself until the end of time.
 */
public final class EventTimeLoops {
  /** How often one timer of a key may fire for times after all of the step's input, in a drain. */
  private static final int MOST_IN_DRAIN = 100;

  /** The same when the input ends by itself. A timer may then fill gaps up to a time of its own. */
  private static final int MOST_OTHERWISE = 1_000_000;

  private final Map<KeyedTimer.Identity, Integer> firings = new HashMap<>();
  private long latest = EventTime.START;

  public static int mostFirings(boolean drained) {
    return drained ? MOST_IN_DRAIN : MOST_OTHERWISE;
  }

  /** Notes a time that the input has reached. */
  public void noteTime(long time) {
    if (time > latest && time < EventTime.END) {
      latest = time;
    }
  }

  /**
   * Counts a timer that another has set. Other windows than the global one end their loops by
   * themselves.
   */
  public boolean allows(KeyedTimer timer, boolean drained) {
    return timer.time() <= latest
        || !(timer.window() instanceof GlobalWindow)
        || firings.merge(timer.identity(), 1, Integer::sum) < mostFirings(drained);
  }
}
