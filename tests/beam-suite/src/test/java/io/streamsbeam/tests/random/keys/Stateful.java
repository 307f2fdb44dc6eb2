package io.streamsbeam.tests.random.keys;

import java.util.Objects;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.MapState;
import org.apache.beam.sdk.state.MultimapState;
import org.apache.beam.sdk.state.SetState;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.values.KV;

/** DoFns that keep each key's values in one kind of state until the window ends. */
@SuppressWarnings("unused") // Beam reads state and timer declarations by reflection.
final class Stateful {
  private Stateful() {}

  /** Each element sets its key's timer again, which must fire once. */
  static final class PerKey<K> extends DoFn<KV<K, Long>, KV<K, Long>> {
    @StateId("values")
    private final StateSpec<BagState<Long>> valuesSpec = StateSpecs.bag(VarLongCoder.of());

    @TimerId("end")
    private final TimerSpec endSpec = TimerSpecs.timer(TimeDomain.EVENT_TIME);

    @ProcessElement
    public void process(
        ProcessContext context,
        BoundedWindow window,
        @StateId("values") BagState<Long> values,
        @TimerId("end") Timer end) {
      values.add(context.element().getValue());
      end.set(window.maxTimestamp());
    }

    @OnTimer("end")
    public void end(OnTimerContext context, @Key K key, @StateId("values") BagState<Long> values) {
      context.output(KV.of(key, Use.sum(values.read())));
    }
  }

  static final class InMap<K> extends DoFn<KV<Integer, KV<K, Long>>, KV<K, Long>> {
    @StateId("sums")
    private final StateSpec<MapState<K, Long>> sumsSpec;

    InMap(Coder<K> keys) {
      sumsSpec = StateSpecs.map(keys, VarLongCoder.of());
    }

    @ProcessElement
    public void process(ProcessContext context, @StateId("sums") MapState<K, Long> sums) {
      KV<K, Long> pair = context.element().getValue();
      long before = Objects.requireNonNullElse(sums.get(pair.getKey()).read(), 0L);
      if (before % 3 == 1) {
        sums.remove(pair.getKey());
        var unused = sums.computeIfAbsent(pair.getKey(), key -> before + pair.getValue()).read();
      } else {
        sums.put(pair.getKey(), before + pair.getValue());
      }
    }

    @OnWindowExpiration
    public void end(@StateId("sums") MapState<K, Long> sums, OutputReceiver<KV<K, Long>> out) {
      sums.entries().read().forEach(sum -> out.output(KV.of(sum.getKey(), sum.getValue())));
    }
  }

  /** Gives each key when it first comes. */
  static final class InSet<K> extends DoFn<KV<Integer, KV<K, Long>>, KV<K, Long>> {
    @StateId("seen")
    private final StateSpec<SetState<K>> seenSpec;

    InSet(Coder<K> keys) {
      seenSpec = StateSpecs.set(keys);
    }

    @ProcessElement
    public void process(ProcessContext context, @StateId("seen") SetState<K> seen) {
      K key = context.element().getValue().getKey();
      if (!seen.contains(key).read()) {
        context.output(KV.of(key, 0L));
      }
      seen.add(key);
    }
  }

  static final class InMultimap<K> extends DoFn<KV<Integer, KV<K, Long>>, KV<K, Long>> {
    @StateId("values")
    private final StateSpec<MultimapState<K, Long>> valuesSpec;

    InMultimap(Coder<K> keys) {
      valuesSpec = StateSpecs.multimap(keys, VarLongCoder.of());
    }

    @ProcessElement
    public void process(ProcessContext context, @StateId("values") MultimapState<K, Long> values) {
      KV<K, Long> pair = context.element().getValue();
      values.put(pair.getKey(), pair.getValue());
    }

    @OnWindowExpiration
    public void end(
        @StateId("values") MultimapState<K, Long> values, OutputReceiver<KV<K, Long>> out) {
      values.keys().read().forEach(key -> out.output(KV.of(key, Use.sum(values.get(key).read()))));
    }
  }
}
