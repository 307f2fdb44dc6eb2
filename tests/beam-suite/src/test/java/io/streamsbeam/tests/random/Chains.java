package io.streamsbeam.tests.random;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.MapValues;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Redistribute;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.Values;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.transforms.join.CoGroupByKey;
import org.apache.beam.sdk.transforms.join.KeyedPCollectionTuple;
import org.apache.beam.sdk.transforms.windowing.AfterPane;
import org.apache.beam.sdk.transforms.windowing.AfterWatermark;
import org.apache.beam.sdk.transforms.windowing.DefaultTrigger;
import org.apache.beam.sdk.transforms.windowing.GlobalWindows;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.transforms.windowing.WindowFn;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;

/**
 * Pipelines of several steps on input that is never late. Each step's output is fixed by the model,
 * however the runner bundles and orders its input.
 */
final class Chains {
  private enum Kind {
    REKEY,
    RESHUFFLE,
    SPLITTABLE,
    FLATTEN,
    GROUP,
    COMBINE,
    EARLY_PANES,
    JOIN,
    SIDE_INPUT,
    SORTED_STATE,
    TIMERS
  }

  private Chains() {}

  static void build(Pipeline pipeline, Dice dice) {
    List<PCollection<KV<Integer, Long>>> made = new ArrayList<>();
    made.add(Inputs.punctual(pipeline, dice));
    Observations.record("Input", made.get(0), /* withPanes= */ false);
    int steps = dice.between(2, Runs.MOST_STEPS);
    for (int step = 0; step < steps; step++) {
      String name = Runs.stepName(step);
      Step next = new Step(dice.noted(name, dice.among(Kind.values())), dice);
      made.add(PCollectionList.of(made.get(step)).and(dice.among(made)).apply(name, next));
      if (step == steps - 1 || dice.oneIn(2)) {
        Observations.record(name, made.get(step + 1), /* withPanes= */ false);
      }
    }
  }

  /** Takes the output of the step before, and that of any earlier step. */
  private static final class Step
      extends PTransform<PCollectionList<KV<Integer, Long>>, PCollection<KV<Integer, Long>>> {
    private final Kind kind;
    private final transient Dice dice;

    Step(Kind kind, Dice dice) {
      this.kind = kind;
      this.dice = dice;
    }

    @Override
    public PCollection<KV<Integer, Long>> expand(PCollectionList<KV<Integer, Long>> inputs) {
      PCollection<KV<Integer, Long>> main = inputs.get(0);
      PCollection<KV<Integer, Long>> other = inputs.get(1);
      PCollection<KV<Integer, Long>> output =
          switch (kind) {
            case REKEY -> rekey(main, dice.between(1, 9));
            case RESHUFFLE -> main.apply(Redistribute.byKey());
            case SPLITTABLE -> main.apply(ParDo.of(new Functions.Repeat()));
            case FLATTEN -> flatten(main, other, window(main, Windows.unmerged(dice)));
            case GROUP -> group(main.apply(window(main, Windows.finite(dice))));
            case COMBINE -> combine(main.apply(window(main, Windows.finite(dice))));
            case EARLY_PANES -> onTimePanes(main);
            case JOIN -> join(main, other, window(main, Windows.finite(dice)));
            case SIDE_INPUT -> lookUp(main, other);
            case SORTED_STATE -> stateful(main, new Functions.Rank());
            case TIMERS -> stateful(main, new Functions.SumSlots());
          };
      return output.setCoder(Inputs.CODER);
    }

    /** These windows or, at times and if the input is bounded, the global one. */
    private Window<KV<Integer, Long>> window(PCollection<?> input, WindowFn<Object, ?> windows) {
      boolean global = input.isBounded() == PCollection.IsBounded.BOUNDED && dice.oneIn(4);
      // A result at the end of the global window would fit no later window.
      TimestampCombiner combiner =
          global
              ? dice.among(TimestampCombiner.EARLIEST, TimestampCombiner.LATEST)
              : dice.among(TimestampCombiner.values());
      return plain(dice.noted("global instead", global) ? new GlobalWindows() : windows)
          .withTimestampCombiner(dice.noted("timestamps", combiner));
    }

    private PCollection<KV<Integer, Long>> combine(PCollection<KV<Integer, Long>> input) {
      boolean merging = !input.getWindowingStrategy().getWindowFn().isNonMerging();
      return !merging && dice.noted("fan-out", dice.oneIn(3))
          ? input.apply(Sum.<Integer>longsPerKey().withHotKeyFanout(3))
          : input.apply(Sum.longsPerKey());
    }

    /** How many early panes there are is the runner's choice; the accumulated one is not. */
    private PCollection<KV<Integer, Long>> onTimePanes(PCollection<KV<Integer, Long>> input) {
      PCollection<KV<Integer, Long>> windowed =
          input.apply(
              plain(Windows.finite(dice))
                  .triggering(
                      AfterWatermark.pastEndOfWindow()
                          .withEarlyFirings(AfterPane.elementCountAtLeast(dice.between(1, 3))))
                  .accumulatingFiredPanes());
      return (dice.oneIn(2) ? group(windowed) : windowed.apply(Sum.longsPerKey()))
          .apply(ParDo.of(new KeepOnTime()));
    }

    private PCollection<KV<Integer, Long>> lookUp(
        PCollection<KV<Integer, Long>> main, PCollection<KV<Integer, Long>> other) {
      Window<KV<Integer, Long>> sideWindows = window(other, Windows.unmerged(dice));
      PCollection<KV<Integer, Long>> side = other.apply("Side", sideWindows);
      PCollectionView<Map<Integer, Iterable<Long>>> byKey = side.apply(View.asMultimap());
      PCollectionView<Long> total =
          side.apply(Values.create()).apply(Sum.longsGlobally().asSingletonView());
      return main.apply("Main", plain(Windows.unmerged(dice)))
          .apply(
              ParDo.of(new LookUp()).withSideInput("byKey", byKey).withSideInput("total", total));
    }

    private PCollection<KV<Integer, Long>> stateful(
        PCollection<KV<Integer, Long>> input, DoFn<KV<Integer, Long>, KV<Integer, Long>> function) {
      return input.apply(window(input, Windows.unmerged(dice))).apply(ParDo.of(function));
    }
  }

  static PCollection<KV<Integer, Long>> group(PCollection<KV<Integer, Long>> input) {
    return input
        .apply(GroupByKey.create())
        .apply(MapValues.into(TypeDescriptors.longs()).via(Functions::digest))
        .setCoder(Inputs.CODER);
  }

  static PCollection<KV<Integer, Long>> rekey(PCollection<KV<Integer, Long>> input, int keys) {
    return input.apply(
        MapElements.into(TypeDescriptors.kvs(TypeDescriptors.integers(), TypeDescriptors.longs()))
            .via(
                pair ->
                    KV.of(Math.floorMod(pair.getValue(), keys), pair.getValue() + pair.getKey())));
  }

  /** Sets everything that an earlier step may have set. */
  private static Window<KV<Integer, Long>> plain(WindowFn<Object, ?> windows) {
    return Window.<KV<Integer, Long>>into(windows)
        .triggering(DefaultTrigger.of())
        .withAllowedLateness(Duration.ZERO)
        .withTimestampCombiner(TimestampCombiner.END_OF_WINDOW)
        .discardingFiredPanes();
  }

  private static PCollection<KV<Integer, Long>> flatten(
      PCollection<KV<Integer, Long>> left,
      PCollection<KV<Integer, Long>> right,
      Window<KV<Integer, Long>> windows) {
    return PCollectionList.of(left.apply("Left", windows))
        .and(right.apply("Right", windows))
        .apply(Flatten.pCollections());
  }

  private static PCollection<KV<Integer, Long>> join(
      PCollection<KV<Integer, Long>> left,
      PCollection<KV<Integer, Long>> right,
      Window<KV<Integer, Long>> windows) {
    TupleTag<Long> lefts = new TupleTag<>("left");
    TupleTag<Long> rights = new TupleTag<>("right");
    return KeyedPCollectionTuple.of(lefts, left.apply("Left", windows))
        .and(rights, right.apply("Right", windows))
        .apply(CoGroupByKey.create())
        .apply(
            MapValues.into(TypeDescriptors.longs())
                .via(
                    both ->
                        2 * Functions.digest(both.getAll(lefts))
                            + Functions.digest(both.getAll(rights))));
  }

  private static final class KeepOnTime extends DoFn<KV<Integer, Long>, KV<Integer, Long>> {
    @ProcessElement
    public void process(
        @Element KV<Integer, Long> pair, PaneInfo pane, OutputReceiver<KV<Integer, Long>> out) {
      if (pane.getTiming() == PaneInfo.Timing.ON_TIME) {
        out.output(pair);
      }
    }
  }

  private static final class LookUp extends DoFn<KV<Integer, Long>, KV<Integer, Long>> {
    @ProcessElement
    public void process(
        @Element KV<Integer, Long> pair,
        @SideInput("byKey") Map<Integer, Iterable<Long>> byKey,
        @SideInput("total") Long total,
        OutputReceiver<KV<Integer, Long>> out) {
      long found = Functions.digest(byKey.getOrDefault(pair.getKey(), List.of()));
      out.output(KV.of(pair.getKey(), pair.getValue() + found + total));
    }
  }
}
