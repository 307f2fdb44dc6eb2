package io.streamsbeam.engine.internal.pardo;

import io.streamsbeam.engine.internal.run.Output;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.values.OutputBuilder;
import org.joda.time.Instant;

/** One output of a DoFn. Unlike Beam's own receiver it builds nothing for a plain output. */
record Receiver<T>(ElementContext context, Output target) implements DoFn.OutputReceiver<T> {
  @Override
  public void output(T value) {
    context.emit(target, value);
  }

  @Override
  public void outputWithTimestamp(T value, Instant time) {
    context.emit(target, value, time);
  }

  @Override
  public OutputBuilder<T> builder(T value) {
    return context.builder(value).setReceiver(built -> context.emit(target, built));
  }
}
