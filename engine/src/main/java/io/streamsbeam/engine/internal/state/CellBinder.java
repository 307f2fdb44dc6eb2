package io.streamsbeam.engine.internal.state;

import java.util.Map;
import java.util.function.Supplier;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.CombiningState;
import org.apache.beam.sdk.state.MapState;
import org.apache.beam.sdk.state.MultimapState;
import org.apache.beam.sdk.state.OrderedListState;
import org.apache.beam.sdk.state.SetState;
import org.apache.beam.sdk.state.StateBinder;
import org.apache.beam.sdk.state.StateContext;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.state.WatermarkHoldState;
import org.apache.beam.sdk.transforms.Combine;
import org.apache.beam.sdk.transforms.CombineWithContext;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;
import org.apache.beam.sdk.util.CombineFnUtil;

/** Makes the empty cell that a state's specification asks for. */
record CellBinder(Schedule schedule, Map<String, Sizes> sizes, StateContext<?> context)
    implements StateBinder {
  @Override
  public <T> ValueState<T> bindValue(String id, StateSpec<ValueState<T>> spec, Coder<T> coder) {
    return new ValueCell<>(coder, sizes(id, () -> coder));
  }

  @Override
  public <T> BagState<T> bindBag(String id, StateSpec<BagState<T>> spec, Coder<T> coder) {
    return new BagCell<>(coder, sizes(id, () -> coder));
  }

  @Override
  public <T> SetState<T> bindSet(String id, StateSpec<SetState<T>> spec, Coder<T> coder) {
    return new SetCell<>(coder, sizes(id, () -> KvCoder.of(coder, VoidCoder.of())));
  }

  @Override
  public <K, V> MapState<K, V> bindMap(
      String id, StateSpec<MapState<K, V>> spec, Coder<K> keys, Coder<V> values) {
    return new MapCell<>(keys, values, sizes(id, () -> KvCoder.of(keys, values)));
  }

  @Override
  public <T> OrderedListState<T> bindOrderedList(
      String id, StateSpec<OrderedListState<T>> spec, Coder<T> coder) {
    return new OrderedListCell<>(coder, sizes(id, () -> coder));
  }

  @Override
  public <K, V> MultimapState<K, V> bindMultimap(
      String id, StateSpec<MultimapState<K, V>> spec, Coder<K> keys, Coder<V> values) {
    return new MultimapCell<>(
        keys, values, sizes(id, () -> KvCoder.of(keys, ListCoder.of(values))));
  }

  @Override
  public <I, A, O> CombiningState<I, A, O> bindCombining(
      String id,
      StateSpec<CombiningState<I, A, O>> spec,
      Coder<A> coder,
      Combine.CombineFn<I, A, O> fn) {
    return new CombiningCell<>(coder, fn, sizes(id, () -> coder));
  }

  @Override
  public <I, A, O> CombiningState<I, A, O> bindCombiningWithContext(
      String id,
      StateSpec<CombiningState<I, A, O>> spec,
      Coder<A> coder,
      CombineWithContext.CombineFnWithContext<I, A, O> fn) {
    return new CombiningCell<>(
        coder, CombineFnUtil.bindContext(fn, context), sizes(id, () -> coder));
  }

  @Override
  public WatermarkHoldState bindWatermark(
      String id, StateSpec<WatermarkHoldState> spec, TimestampCombiner combiner) {
    return new HoldCell(combiner, schedule);
  }

  private Sizes sizes(String id, Supplier<Coder<?>> coder) {
    return sizes.computeIfAbsent(id, unused -> new Sizes(coder.get()));
  }
}
