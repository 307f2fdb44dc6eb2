package io.streamsbeam.tests.random;

import org.apache.beam.sdk.io.range.OffsetRange;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.CombiningState;
import org.apache.beam.sdk.state.MapState;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerMap;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.splittabledofn.RestrictionTracker;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.values.KV;
import org.joda.time.Instant;

/** The DoFns of the random pipelines. Unless it says so, none depends on the order of its input. */
@SuppressWarnings("unused") // Beam reads state and timer declarations by reflection.
final class Functions {
  private Functions() {}

  /** Differs, nearly always, if a value is lost, repeated or changed. */
  static long digest(Iterable<Long> values) {
    long digest = 0;
    for (long value : values) {
      digest += value * value + 1;
    }
    return Math.floorMod(digest, 1_000_003L);
  }

  /** A splittable DoFn that makes up to two elements of one. */
  static final class Repeat extends DoFn<KV<Integer, Long>, KV<Integer, Long>> {
    @GetInitialRestriction
    public OffsetRange range(@Element KV<Integer, Long> pair) {
      return new OffsetRange(0, Math.floorMod(pair.getValue(), 3));
    }

    @ProcessElement
    public ProcessContinuation process(
        @Element KV<Integer, Long> pair,
        RestrictionTracker<OffsetRange, Long> tracker,
        OutputReceiver<KV<Integer, Long>> out) {
      for (long n = tracker.currentRestriction().getFrom(); tracker.tryClaim(n); n++) {
        out.output(KV.of(pair.getKey(), pair.getValue() + n));
      }
      return ProcessContinuation.stop();
    }
  }

  /** Numbers the elements of a key and window in order of time. */
  static final class Rank extends DoFn<KV<Integer, Long>, KV<Integer, Long>> {
    @StateId("count")
    private final StateSpec<CombiningState<Long, long[], Long>> countSpec =
        StateSpecs.combining(Sum.ofLongs());

    @RequiresTimeSortedInput
    @ProcessElement
    public void process(
        @Element KV<Integer, Long> pair,
        @StateId("count") CombiningState<Long, long[], Long> count,
        OutputReceiver<KV<Integer, Long>> out) {
      count.add(1L);
      out.output(KV.of(pair.getKey(), count.read()));
    }
  }

  /** Sums the elements of each slot of event time, with a map and a timer for each slot. */
  static final class SumSlots extends DoFn<KV<Integer, Long>, KV<Integer, Long>> {
    private static final int SLOT_MILLIS = 3 * Inputs.TICK;

    @StateId("sums")
    private final StateSpec<MapState<String, Long>> sumsSpec = StateSpecs.map();

    @TimerFamily("ends")
    private final TimerSpec endsSpec = TimerSpecs.timerMap(TimeDomain.EVENT_TIME);

    @ProcessElement
    public void process(
        @Element KV<Integer, Long> pair,
        @Timestamp Instant timestamp,
        BoundedWindow window,
        @StateId("sums") MapState<String, Long> sums,
        @TimerFamily("ends") TimerMap ends) {
      long slot = Math.floorDiv(timestamp.getMillis(), SLOT_MILLIS);
      long end = Math.min((slot + 1) * SLOT_MILLIS - 1, window.maxTimestamp().getMillis());
      String name = Long.toString(slot);
      sums.put(name, sums.getOrDefault(name, 0L).read() + pair.getValue());
      ends.set(name, new Instant(end));
    }

    @OnTimerFamily("ends")
    public void onEnd(
        @TimerId String name,
        @Key Integer key,
        @StateId("sums") MapState<String, Long> sums,
        OutputReceiver<KV<Integer, Long>> out) {
      out.output(KV.of(key, sums.get(name).read()));
      sums.remove(name);
    }
  }

  /** Shows its bag after each element, and empties it at the window's end. Order matters. */
  static final class Collect extends DoFn<KV<Integer, Long>, KV<Integer, Long>> {
    @StateId("bag")
    private final StateSpec<BagState<Long>> bagSpec = StateSpecs.bag();

    @TimerId("end")
    private final TimerSpec endSpec = TimerSpecs.timer(TimeDomain.EVENT_TIME);

    @ProcessElement
    public void process(
        @Element KV<Integer, Long> pair,
        BoundedWindow window,
        @StateId("bag") BagState<Long> bag,
        @TimerId("end") Timer end,
        OutputReceiver<KV<Integer, Long>> out) {
      bag.add(pair.getValue());
      end.set(window.maxTimestamp());
      out.output(KV.of(pair.getKey(), digest(bag.read())));
    }

    @OnTimer("end")
    public void onEnd(
        @Key Integer key,
        @StateId("bag") BagState<Long> bag,
        OutputReceiver<KV<Integer, Long>> out) {
      out.output(KV.of(key, -digest(bag.read())));
      bag.clear();
    }
  }
}
