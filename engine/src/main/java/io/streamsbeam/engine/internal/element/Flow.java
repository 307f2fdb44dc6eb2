package io.streamsbeam.engine.internal.element;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.Sessions;
import org.apache.beam.sdk.values.WindowingStrategy;

/**
 * What the engine knows of a collection.
 *
 * @param trigger the strategy's trigger in its portable form
 */
public record Flow(
    Coder<Object> coder,
    WindowingStrategy<Object, BoundedWindow> strategy,
    RunnerApi.Trigger trigger,
    boolean bounded) {

  public Coder<BoundedWindow> windowCoder() {
    return strategy.getWindowFn().windowCoder();
  }

  public long allowedLateness() {
    return strategy.getAllowedLateness().getMillis();
  }

  public boolean isInUnmergedSessions() {
    Object windowFn = strategy.getWindowFn();
    return strategy.needsMerge() && windowFn instanceof Sessions;
  }

  public ElementCoder elementCoder() {
    return new ElementCoder(coder, windowCoder());
  }

  /** Only for a collection of pairs. */
  public Keys keys() {
    return new Keys(unchecked(pairCoder().getKeyCoder()));
  }

  /** Only for a collection of pairs. */
  public Coder<Object> valueCoder() {
    return unchecked(pairCoder().getValueCoder());
  }

  public Flow withCoder(Coder<?> other) {
    return new Flow(unchecked(other), strategy, trigger, bounded);
  }

  private KvCoder<?, ?> pairCoder() {
    return unchecked(coder);
  }
}
