package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.metrics.UserMetrics;
import org.jspecify.annotations.Nullable;

/**
 * One step, or part of one, in one channel. Only that channel's thread calls it.
 *
 * <p>Watermarks move only when the channel commits: it then asks each operator in turn to finish
 * its bundle, so whatever a DoFn buffers leaves before the watermark that follows it.
 */
public abstract class Operator {
  protected final Channel channel;
  protected final JobRuntime job;
  protected final Ticker ticker;
  protected final Output output;

  private final Site site;
  private final UserMetrics metrics;
  private long inputWatermark = EventTime.START;
  private long outputWatermark = EventTime.START;
  private long processed;
  private long droppedLate;

  protected Operator(Site site) {
    this.site = site;
    this.channel = site.channel();
    this.job = channel.job();
    this.ticker = job.ticker();
    this.metrics = job.metrics().newContainer(site.step());
    this.output = new Output(this);
  }

  /** Called first, on the channel's thread. */
  protected void open() throws Exception {}

  protected abstract void process(@Nullable Object value, Envelope envelope) throws Exception;

  /** Called in a commit while the input watermark still has its old value. */
  protected void beforeWatermark() throws Exception {}

  /** Called in a commit: fires what the input watermark makes due, and empties buffers. */
  protected void finishBundle() throws Exception {}

  /** The time that the output watermark must not pass. */
  protected long hold() {
    return EventTime.END;
  }

  /** Called when the channel has committed for a round, before it saves any state. */
  protected void atBarrier(Round round) throws Exception {}

  /** Called last if {@link #open} was called, also when that or anything else failed. */
  protected void close() throws Exception {}

  /** The main output. */
  public final Output output() {
    return output;
  }

  public final long inputWatermark() {
    return inputWatermark;
  }

  public final long outputWatermark() {
    return outputWatermark;
  }

  public final long processed() {
    return processed;
  }

  public final long droppedLate() {
    return droppedLate;
  }

  public final Site site() {
    return site;
  }

  /** Whether the input has ended because the job is being drained. */
  protected final boolean isDrained() {
    return inputWatermark == EventTime.END && job.control().isDraining();
  }

  protected final Output newOutput() {
    return new Output(this);
  }

  protected final void dropLate(long elements) {
    if (droppedLate == 0 && elements > 0) {
      warnOnce(
          "The step '{}' drops elements that come too late for their window. The metric nTuplesDroppedLate counts them.");
    }
    droppedLate += elements;
  }

  /** Logs a warning once for all channels of the step, whose name is its first argument. */
  protected final void warnOnce(String format, Object... more) {
    job.warnings().once(site.step(), format, more);
  }

  /** Finalizes a source or a bundle, once all that this channel has emitted so far is safe. */
  protected final void finalizeLater(Action action) {
    channel.finalizers().add(this, action);
  }

  /** Fails the job at once, so that a DoFn upstream cannot swallow what this step throws. */
  final void receive(@Nullable Object value, Envelope envelope) {
    processed++;
    UserMetrics caller = channel.enter(metrics);
    try {
      process(value, envelope);
    } catch (Throwable e) {
      throw job.control().fail(site.step(), e);
    }
    channel.enter(caller);
  }

  /** Runs anything else of this operator's, with the same care for metrics and failures. */
  final void guarded(Action action) {
    UserMetrics caller = channel.enter(metrics);
    try {
      action.run();
    } catch (Throwable e) {
      throw job.control().fail(site.step(), e);
    }
    channel.enter(caller);
  }

  final void commit(long watermark) {
    guarded(
        () -> {
          beforeWatermark();
          inputWatermark = Math.max(inputWatermark, watermark);
          finishBundle();
          outputWatermark = Math.max(outputWatermark, Math.min(inputWatermark, hold()));
        });
  }

  final void restoreWatermarks(long input, long restoredOutput) {
    inputWatermark = input;
    outputWatermark = restoredOutput;
  }

  final UserMetrics metrics() {
    return metrics;
  }
}
