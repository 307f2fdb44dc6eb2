package io.streamsbeam.engine.internal.pardo;

import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.state.KeyedTimer;
import java.util.HashMap;
import java.util.Map;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends, in a drain, a timer that would set itself again until the end of time. */
final class LoopBreaker {
  private static final Logger LOG = LoggerFactory.getLogger(LoopBreaker.class);

  /** How often one timer of a key may fire for times after all of the step's input. */
  private static final int MOST_FIRINGS = 100;

  private final String step;
  private final Map<KeyedTimer.Identity, Integer> firings = new HashMap<>();
  private long latest = EventTime.START;
  private boolean warned;

  LoopBreaker(String step) {
    this.step = step;
  }

  /** Notes a time that the input has reached. */
  void noteTime(long time) {
    if (time > latest && time < EventTime.END) {
      latest = time;
    }
  }

  /** Other windows than the global one end their loops by themselves. */
  boolean allows(KeyedTimer timer) {
    if (timer.time() <= latest
        || !(timer.window() instanceof GlobalWindow)
        || firings.merge(timer.identity(), 1, Integer::sum) <= MOST_FIRINGS) {
      return true;
    }
    if (!warned) {
      warned = true;
      LOG.warn(
          "The timer '{}' of the step '{}' keeps setting itself, so the drain stops it after {}"
              + " firings. A CausedByDrain parameter lets the DoFn stop it sooner.",
          timer.id(),
          step,
          MOST_FIRINGS);
    }
    return false;
  }
}
