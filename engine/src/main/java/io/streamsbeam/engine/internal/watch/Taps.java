package io.streamsbeam.engine.internal.watch;

import io.streamsbeam.engine.internal.element.ElementText;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.run.Output;
import io.streamsbeam.plan.internal.Samples;
import io.streamsbeam.sdk.StreamsException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Takes samples of what steps put out. An output is tapped only while somebody waits for one. */
public final class Taps {
  private static final class Order {
    final String step;
    final int count;
    final CompletableFuture<Void> over = new CompletableFuture<>();

    /** Under the monitor of the taps. */
    final List<Samples.Element> elements = new ArrayList<>();

    Order(String step, int count) {
      this.step = step;
      this.count = count;
    }
  }

  private final boolean allowed;

  // Under the monitor.
  private final Map<String, Map<String, List<Output>>> byStepAndTag = new HashMap<>();
  private final List<Order> orders = new ArrayList<>();
  private boolean ended;

  Taps(boolean allowed) {
    this.allowed = allowed;
  }

  /** Adds one of a step's outputs, as each channel writes it. */
  public synchronized void add(String step, String tag, List<Output> outputs) {
    byStepAndTag.computeIfAbsent(step, unused -> new HashMap<>()).put(tag, outputs);
    adjust(step);
  }

  public synchronized CompletableFuture<Samples> sample(String step, int count, Duration wait) {
    if (!allowed) {
      return CompletableFuture.failedFuture(
          StreamsException.input(
              "The job shows no elements, since it was submitted with --showElements=false."));
    }
    Order order = new Order(step, count);
    orders.add(order);
    adjust(step);
    return order
        .over
        .completeOnTimeout(null, ended ? 0 : wait.toMillis(), TimeUnit.MILLISECONDS)
        .thenApply(unused -> close(order));
  }

  synchronized void end() {
    ended = true;
    List.copyOf(orders).forEach(order -> order.over.complete(null));
  }

  private synchronized Samples close(Order order) {
    orders.remove(order);
    adjust(order.step);
    return new Samples(order.step, order.elements);
  }

  private void adjust(String step) {
    boolean wanted = orders.stream().anyMatch(order -> order.step.equals(step));
    Map<String, List<Output>> tags = byStepAndTag.getOrDefault(step, Map.of());
    tags.forEach(
        (tag, outputs) -> {
          String shown = tags.size() == 1 ? null : ElementText.of(tag);
          outputs.forEach(
              output ->
                  output.tap(
                      wanted ? (value, envelope) -> take(step, shown, value, envelope) : null));
        });
  }

  /** On the channel's thread, before any reader can have changed the value. */
  private void take(String step, @Nullable String tag, @Nullable Object value, Envelope envelope) {
    long time = envelope.timestamp().getMillis();
    Samples.Element element =
        new Samples.Element(
            ElementText.of(value),
            time == EventTime.START ? "start" : envelope.timestamp().toString(),
            ElementText.windows(envelope.windows()),
            tag);
    synchronized (this) {
      for (Order order : List.copyOf(orders)) {
        if (order.step.equals(step) && order.elements.size() < order.count) {
          order.elements.add(element);
          if (order.elements.size() == order.count) {
            order.over.complete(null);
          }
        }
      }
    }
  }
}
