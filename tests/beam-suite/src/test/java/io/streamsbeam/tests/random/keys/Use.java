package io.streamsbeam.tests.random.keys;

import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.transforms.Combine;
import org.apache.beam.sdk.transforms.Distinct;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.GroupIntoBatches;
import org.apache.beam.sdk.transforms.Keys;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Redistribute;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.transforms.join.CoGroupByKey;
import org.apache.beam.sdk.transforms.join.KeyedPCollectionTuple;
import org.apache.beam.sdk.transforms.windowing.AfterPane;
import org.apache.beam.sdk.transforms.windowing.AfterWatermark;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.joda.time.Duration;

/** The places where a runner compares or routes keys. Each gives pairs of a key and a number. */
enum Use {
  GROUP,
  COMBINE,
  COMBINE_GROUPED,
  REDISTRIBUTE,
  TRIGGERED_GROUP,
  TRIGGERED_COMBINE,
  CO_GROUP,
  DISTINCT,
  FAN_OUT,
  BATCHES,
  STATE_AND_TIMERS,
  MAP_STATE,
  SET_STATE,
  MULTIMAP_STATE,
  MAP_SIDE_INPUT,
  MULTIMAP_SIDE_INPUT;

  List<Windowing> windowings() {
    return switch (this) {
      case MAP_SIDE_INPUT, MULTIMAP_SIDE_INPUT ->
          List.of(Windowing.GLOBAL, Windowing.FIXED, Windowing.TAGGED);
      case FAN_OUT, BATCHES, STATE_AND_TIMERS, MAP_STATE, SET_STATE, MULTIMAP_STATE ->
          List.of(Windowing.GLOBAL, Windowing.FIXED, Windowing.TAGGED, Windowing.SLIDING);
      default -> List.of(Windowing.values());
    };
  }

  /** The model: what comes of one key's values in a window that has so many keys. */
  List<Long> expected(List<Long> values, int keys) {
    return switch (this) {
      case DISTINCT, SET_STATE -> List.of(0L);
      case MAP_SIDE_INPUT, MULTIMAP_SIDE_INPUT ->
          values.stream().map(value -> sum(values) - keys).toList();
      default -> List.of(sum(values));
    };
  }

  <K> PCollection<KV<K, Long>> apply(PCollection<KV<K, Long>> input, KvCoder<K, Long> coder) {
    Coder<K> keys = coder.getKeyCoder();
    PCollection<KV<K, Long>> output =
        switch (this) {
          case GROUP -> sums(input.apply(GroupByKey.create()));
          case COMBINE -> input.apply(Sum.longsPerKey());
          case COMBINE_GROUPED ->
              input.apply(GroupByKey.create()).apply(Combine.groupedValues(Sum.ofLongs()));
          case REDISTRIBUTE -> GROUP.apply(input.apply(Redistribute.byKey()), coder);
          case TRIGGERED_GROUP -> onTime(GROUP.apply(early(input), coder));
          case TRIGGERED_COMBINE -> onTime(COMBINE.apply(early(input), coder));
          case CO_GROUP -> coGroup(input);
          case DISTINCT ->
              map(
                  input.apply(Keys.create()).setCoder(keys).apply(Distinct.create()).setCoder(keys),
                  key -> KV.of(key, 0L));
          case FAN_OUT -> input.apply(Sum.<K>longsPerKey().withHotKeyFanout(3));
          case BATCHES -> sums(input.apply(GroupIntoBatches.ofSize(100)));
          case STATE_AND_TIMERS -> input.apply(ParDo.of(new Stateful.PerKey<>()));
          case MAP_STATE -> underOneKey(input).apply(ParDo.of(new Stateful.InMap<>(keys)));
          case SET_STATE -> underOneKey(input).apply(ParDo.of(new Stateful.InSet<>(keys)));
          case MULTIMAP_STATE ->
              underOneKey(input).apply(ParDo.of(new Stateful.InMultimap<>(keys)));
          case MAP_SIDE_INPUT ->
              lookUp(input, COMBINE.apply(input, coder).apply(View.asMap()), total -> total);
          case MULTIMAP_SIDE_INPUT -> lookUp(input, input.apply(View.asMultimap()), Use::sum);
        };
    return output.setCoder(coder);
  }

  static long sum(Iterable<Long> values) {
    return StreamSupport.stream(values.spliterator(), false).mapToLong(Long::longValue).sum();
  }

  private static <K> PCollection<KV<K, Long>> sums(PCollection<KV<K, Iterable<Long>>> groups) {
    return map(groups, group -> KV.of(group.getKey(), sum(group.getValue())));
  }

  private static <T, K> PCollection<KV<K, Long>> map(
      PCollection<T> input, SerializableFunction<T, KV<K, Long>> function) {
    return input.apply(MapElements.into(new TypeDescriptor<KV<K, Long>>() {}).via(function));
  }

  private static <K> PCollection<KV<K, Long>> coGroup(PCollection<KV<K, Long>> input) {
    long everyOther = 0x5555555555555555L;
    return map(
        KeyedPCollectionTuple.of(
                "even", input.apply("Even", Filter.by(p -> (p.getValue() & everyOther) != 0)))
            .and("odd", input.apply("Odd", Filter.by(p -> (p.getValue() & everyOther) == 0)))
            .apply(CoGroupByKey.create()),
        both ->
            KV.of(
                both.getKey(),
                sum(both.getValue().getAll("even")) + sum(both.getValue().getAll("odd"))));
  }

  private static <K, V> PCollection<KV<K, Long>> lookUp(
      PCollection<KV<K, Long>> input,
      PCollectionView<Map<K, V>> view,
      SerializableFunction<V, Long> total) {
    return input.apply(ParDo.of(new LookUp<>(view, total)).withSideInputs(view));
  }

  private static <T> PCollection<KV<Integer, T>> underOneKey(PCollection<T> input) {
    return input.apply(WithKeys.of(0)).setCoder(KvCoder.of(VarIntCoder.of(), input.getCoder()));
  }

  private static <T> PCollection<T> early(PCollection<T> input) {
    return input.apply(
        "Early",
        Window.<T>configure()
            .triggering(
                AfterWatermark.pastEndOfWindow().withEarlyFirings(AfterPane.elementCountAtLeast(2)))
            .withAllowedLateness(Duration.ZERO)
            .accumulatingFiredPanes());
  }

  private static <T> PCollection<T> onTime(PCollection<T> panes) {
    return panes.apply(ParDo.of(new KeepOnTime<>()));
  }

  private static final class KeepOnTime<T> extends DoFn<T, T> {
    @ProcessElement
    public void process(ProcessContext context) {
      if (context.pane().getTiming() == PaneInfo.Timing.ON_TIME) {
        context.output(context.element());
      }
    }
  }

  private static final class LookUp<K, V> extends DoFn<KV<K, Long>, KV<K, Long>> {
    private final PCollectionView<Map<K, V>> view;
    private final SerializableFunction<V, Long> total;

    LookUp(PCollectionView<Map<K, V>> view, SerializableFunction<V, Long> total) {
      this.view = view;
      this.total = total;
    }

    @ProcessElement
    public void process(ProcessContext context) {
      Map<K, V> map = context.sideInput(view);
      K key = context.element().getKey();
      context.output(KV.of(key, map.containsKey(key) ? total.apply(map.get(key)) - map.size() : 0));
    }
  }
}
