package io.streamsbeam.engine.internal.pardo;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.state.KeyedStore;
import io.streamsbeam.engine.internal.state.KeyedTimer;
import io.streamsbeam.engine.internal.state.OrderedListCell;
import java.util.function.Consumer;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.runners.core.StateTag;
import org.apache.beam.runners.core.StateTags;
import org.apache.beam.sdk.state.OrderedListState;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.beam.sdk.values.WindowedValue;
import org.joda.time.Instant;

/** Keeps the elements of a key and window until no earlier one can come. */
final class SortBuffer {
  private final KeyedStore store;
  private final long allowedLateness;
  private final StateTag<OrderedListState<WindowedValue<Object>>> tag;

  SortBuffer(KeyedStore store, Flow input) {
    this.store = store;
    this.allowedLateness = input.allowedLateness();
    this.tag = StateTags.orderedList("streams-beam:sorted", new SortedElementCoder(input));
  }

  /** Whether elements after this one may already have been released. */
  boolean isLate(Envelope envelope, long watermark) {
    return watermark - envelope.timestamp().getMillis() > allowedLateness;
  }

  void add(StateNamespace namespace, WindowedValue<Object> element, long expiry) {
    OrderedListCell<WindowedValue<Object>> buffer = buffer(namespace);
    buffer.add(TimestampedValue.of(element, element.getTimestamp()));
    schedule(namespace, buffer, expiry);
  }

  /** Releases one timestamp at a time, so that the DoFn's timers fire between the elements. */
  void releaseEarliest(KeyedTimer timer, Consumer<WindowedValue<Object>> taker) {
    OrderedListCell<WindowedValue<Object>> buffer = buffer(timer.namespace());
    buffer.takeEarliest().forEach(element -> taker.accept(element.getValue()));
    schedule(timer.namespace(), buffer, EventTime.expiry(timer.window(), allowedLateness));
  }

  private void schedule(StateNamespace namespace, OrderedListCell<?> buffer, long expiry) {
    Instant earliest = buffer.earliest();
    if (earliest != null) {
      long time = earliest.getMillis();
      store.sortAt(namespace, time + Math.min(allowedLateness, expiry - time), time);
    }
  }

  private OrderedListCell<WindowedValue<Object>> buffer(StateNamespace namespace) {
    return (OrderedListCell<WindowedValue<Object>>) store.state(namespace, tag);
  }
}
