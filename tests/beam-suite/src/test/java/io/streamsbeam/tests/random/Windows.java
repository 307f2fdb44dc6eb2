package io.streamsbeam.tests.random;

import org.apache.beam.sdk.transforms.windowing.AfterAll;
import org.apache.beam.sdk.transforms.windowing.AfterFirst;
import org.apache.beam.sdk.transforms.windowing.AfterPane;
import org.apache.beam.sdk.transforms.windowing.AfterProcessingTime;
import org.apache.beam.sdk.transforms.windowing.AfterWatermark;
import org.apache.beam.sdk.transforms.windowing.DefaultTrigger;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.transforms.windowing.Never;
import org.apache.beam.sdk.transforms.windowing.Repeatedly;
import org.apache.beam.sdk.transforms.windowing.Sessions;
import org.apache.beam.sdk.transforms.windowing.SlidingWindows;
import org.apache.beam.sdk.transforms.windowing.Trigger;
import org.apache.beam.sdk.transforms.windowing.Trigger.OnceTrigger;
import org.apache.beam.sdk.transforms.windowing.WindowFn;
import org.joda.time.Duration;

/** Random windows and triggers. */
final class Windows {
  private Windows() {}

  static Duration length(Dice dice) {
    return Duration.millis(Inputs.TICK * dice.among(5L, 10L, 20L));
  }

  static WindowFn<Object, IntervalWindow> fixed(Dice dice) {
    Duration size = dice.noted("fixed windows", length(dice));
    return FixedWindows.of(size).withOffset(Duration.millis(dice.among(0, Inputs.TICK)));
  }

  static WindowFn<Object, IntervalWindow> unmerged(Dice dice) {
    if (dice.oneIn(2)) {
      return fixed(dice);
    }
    Duration period = dice.noted("sliding windows, every", length(dice));
    return SlidingWindows.of(period.multipliedBy(dice.between(3, 5)).dividedBy(2)).every(period);
  }

  static WindowFn<Object, IntervalWindow> finite(Dice dice) {
    return dice.oneIn(3)
        ? Sessions.withGapDuration(dice.noted("sessions", length(dice)))
        : unmerged(dice);
  }

  /** A trigger that never finishes early, since Beam refuses those for a grouping. */
  static Trigger trigger(Dice dice) {
    return dice.noted(
        "trigger",
        switch (dice.between(0, 5)) {
          case 0 -> DefaultTrigger.of();
          case 1 -> Never.ever();
          case 2 -> Repeatedly.forever(firing(dice));
          case 3 -> AfterWatermark.pastEndOfWindow().withLateFirings(firing(dice));
          default ->
              AfterWatermark.pastEndOfWindow()
                  .withEarlyFirings(firing(dice))
                  .withLateFirings(firing(dice));
        });
  }

  /** Half a second off the script's whole seconds: the model does not say who wins a tie. */
  static Duration delay(Dice dice) {
    return Duration.millis(dice.among(500, 2500));
  }

  private static OnceTrigger firing(Dice dice) {
    OnceTrigger count = AfterPane.elementCountAtLeast(dice.between(1, 3));
    OnceTrigger time = AfterProcessingTime.pastFirstElementInPane().plusDelayOf(delay(dice));
    return dice.among(count, count, time, AfterFirst.of(count, time), AfterAll.of(count, time));
  }
}
