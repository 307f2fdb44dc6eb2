package io.streamsbeam.tests.random;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.windowing.Repeatedly;
import org.apache.beam.sdk.transforms.windowing.Trigger;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Duration;

/** Pipelines of one triggered grouping, or one stateful step, on a script with late data. */
final class LatePanes {
  private LatePanes() {}

  static void build(Pipeline pipeline, Dice dice) {
    PCollection<KV<Integer, Long>> input = pipeline.apply(Inputs.lateScript(dice));
    input = input.apply(Runs.stepName(0), Filter.by(pair -> pair.getValue() > 50));
    Duration lateness =
        dice.noted("lateness", dice.oneIn(4) ? Duration.ZERO : Windows.length(dice));
    String name = Runs.stepName(1);
    if (dice.noted("stateful", dice.oneIn(5))) {
      Window<KV<Integer, Long>> windows =
          Window.<KV<Integer, Long>>into(Windows.unmerged(dice))
              .withAllowedLateness(lateness)
              .discardingFiredPanes();
      PCollection<KV<Integer, Long>> output =
          input.apply(windows).apply(name, ParDo.of(new Functions.Collect()));
      Observations.record(name, output, /* withPanes= */ false);
    } else {
      PCollection<KV<Integer, Long>> windowed = input.apply(triggered(dice, lateness));
      PCollection<KV<Integer, Long>> output =
          dice.noted("combined", dice.oneIn(2))
              ? windowed.apply(name, Sum.longsPerKey())
              : windowed.apply(name, PTransform.compose(Chains::group));
      Observations.record(name, output, /* withPanes= */ true);
    }
  }

  /**
   * Panes have the timestamp of the window's end: any other is the runner's choice for late data.
   */
  private static Window<KV<Integer, Long>> triggered(Dice dice, Duration lateness) {
    Window<KV<Integer, Long>> windows = Window.into(Windows.finite(dice));
    Trigger trigger = Windows.trigger(dice);
    Window.ClosingBehavior closing =
        dice.noted("closing", dice.among(Window.ClosingBehavior.values()));
    Window.OnTimeBehavior onTime = dice.among(Window.OnTimeBehavior.values());
    // Such a window's empty last pane would appear only if other keys' holds made it on time.
    if (trigger instanceof Repeatedly
        && closing == Window.ClosingBehavior.FIRE_IF_NON_EMPTY
        && lateness.isLongerThan(Duration.ZERO)) {
      onTime = Window.OnTimeBehavior.FIRE_IF_NON_EMPTY;
    }
    windows =
        windows
            .triggering(trigger)
            .withAllowedLateness(lateness, closing)
            .withOnTimeBehavior(dice.noted("on time", onTime));
    return dice.noted("accumulating", dice.oneIn(2))
        ? windows.accumulatingFiredPanes()
        : windows.discardingFiredPanes();
  }
}
