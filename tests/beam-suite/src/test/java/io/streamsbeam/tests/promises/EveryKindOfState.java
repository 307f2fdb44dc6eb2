package io.streamsbeam.tests.promises;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.CombiningState;
import org.apache.beam.sdk.state.MapState;
import org.apache.beam.sdk.state.MultimapState;
import org.apache.beam.sdk.state.OrderedListState;
import org.apache.beam.sdk.state.SetState;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TimestampedValue;
import org.joda.time.Instant;

/** Puts each number into every kind of state, and reports them all when the window expires. */
@SuppressWarnings("unused") // Beam reads state declarations by reflection.
final class EveryKindOfState extends DoFn<KV<Long, Long>, String> {
  @StateId("value")
  private final StateSpec<ValueState<Long>> valueSpec = StateSpecs.value();

  @StateId("bag")
  private final StateSpec<BagState<Long>> bagSpec = StateSpecs.bag();

  @StateId("sum")
  private final StateSpec<CombiningState<Long, long[], Long>> sumSpec =
      StateSpecs.combining(Sum.ofLongs());

  @StateId("set")
  private final StateSpec<SetState<Long>> setSpec = StateSpecs.set();

  @StateId("map")
  private final StateSpec<MapState<Long, Long>> mapSpec = StateSpecs.map();

  @StateId("multimap")
  private final StateSpec<MultimapState<Long, Long>> multimapSpec =
      StateSpecs.multimap(VarLongCoder.of(), VarLongCoder.of());

  @StateId("list")
  private final StateSpec<OrderedListState<Long>> listSpec =
      StateSpecs.orderedList(VarLongCoder.of());

  @ProcessElement
  public void process(
      @Element KV<Long, Long> pair,
      @StateId("value") ValueState<Long> value,
      @StateId("bag") BagState<Long> bag,
      @StateId("sum") CombiningState<Long, long[], Long> sum,
      @StateId("set") SetState<Long> set,
      @StateId("map") MapState<Long, Long> map,
      @StateId("multimap") MultimapState<Long, Long> multimap,
      @StateId("list") OrderedListState<Long> list) {
    long n = pair.getValue();
    value.write(Objects.requireNonNullElse(value.read(), 0L) + 1);
    bag.add(n);
    sum.add(n);
    set.add(n / 4);
    map.put(n, -n);
    multimap.put(n / 4, n);
    list.add(TimestampedValue.of(n, new Instant(-n)));
  }

  @OnWindowExpiration
  public void report(
      @StateId("value") ValueState<Long> value,
      @StateId("bag") BagState<Long> bag,
      @StateId("sum") CombiningState<Long, long[], Long> sum,
      @StateId("set") SetState<Long> set,
      @StateId("map") MapState<Long, Long> map,
      @StateId("multimap") MultimapState<Long, Long> multimap,
      @StateId("list") OrderedListState<Long> list,
      OutputReceiver<String> out) {
    out.output("value " + value.read());
    out.output("bag " + sorted(bag.read()));
    out.output("sum " + sum.read());
    out.output("set " + sorted(set.read()));
    out.output("map " + sorted(map.values().read()));
    out.output("multimap " + sorted(multimap.get(0L).read()));
    out.output("list " + stream(list.read()).map(TimestampedValue::getValue).toList());
  }

  private static List<Long> sorted(Iterable<Long> numbers) {
    return stream(numbers).sorted().toList();
  }

  private static <T> Stream<T> stream(Iterable<T> values) {
    return StreamSupport.stream(values.spliterator(), false);
  }
}
