package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.metrics.UserMetrics;
import org.jspecify.annotations.Nullable;

/**
 * One node of the plan in one channel. Only that channel's thread calls it, and no call may wait
 * for long: an operator that has nothing to do returns.
 *
 * <p>Watermarks move only when the channel flushes: it then asks each operator in turn to finish
 * its bundle, so whatever a DoFn buffers leaves before the watermark that follows it.
 */
public abstract class Operator {
  /** From {@link #work}: it did some, and should be called again at once. */
  protected static final long BUSY = 0;

  /** From {@link #work}: it has none until the channel is woken. */
  protected static final long IDLE = Long.MAX_VALUE;

  protected final Channel channel;
  protected final JobServices job;
  protected final Ticker ticker;
  protected final Output output;
  private final Site site;
  private final UserMetrics metrics;

  // Metrics read these four from another thread, and may lag.
  private long inputWatermark = EventTime.START;
  private long outputWatermark = EventTime.START;
  private long processed;
  private long droppedLate;

  /** Writes an operator's state. */
  protected interface Saving {
    void writeTo(Encoder out) throws Exception;
  }

  /** Reads what one channel saved. */
  protected interface Restoring {
    void readFrom(Decoder in) throws Exception;
  }

  protected Operator(Site site) {
    this.site = site;
    this.channel = site.channel();
    this.job = channel.job();
    this.ticker = job.ticker();
    this.metrics = job.metrics().newContainer(site.step());
    this.output = new Output(this);
  }

  /** Takes back its state, before it is opened. */
  protected void restore(Checkpoint checkpoint) throws Exception {}

  /** Called first on the channel's thread. */
  protected void open() throws Exception {}

  protected abstract void process(@Nullable Object value, Envelope envelope) throws Exception;

  /**
   * Does a few milliseconds of the work that no element brings, such as reading or waiting for a
   * time.
   *
   * @return {@link #BUSY}, {@link #IDLE}, or the milliseconds until there is more
   */
  protected long work() throws Exception {
    return IDLE;
  }

  /** Called in a flush, with the new input watermark: fires what is due, and empties buffers. */
  protected void finishBundle() throws Exception {}

  /** The watermark hold: the time that the output watermark must not pass. */
  protected long hold() {
    return EventTime.END;
  }

  /** Called when a barrier passes, after a flush, so no bundle is open. */
  protected void snapshot(Barrier barrier) throws Exception {}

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

  /** Stores the watermarks and the state, if the barrier is a checkpoint's. */
  protected final void save(Barrier barrier, Saving state) throws Exception {
    CheckpointWriter checkpoint = barrier.checkpoint();
    if (checkpoint != null) {
      Encoder out = checkpoint.section(site.id() + "#" + channel.index());
      out.writeLong(inputWatermark);
      out.writeLong(outputWatermark);
      state.writeTo(out);
      out.drain();
    }
  }

  /**
   * Takes back the watermarks and the state.
   *
   * @param keyed whether every channel's state is read, to keep the keys that this channel owns. A
   *     key's hash, and so its channel, can differ in the next JVM.
   */
  protected final void load(Checkpoint checkpoint, boolean keyed, Restoring state)
      throws Exception {
    long lowestInput = EventTime.END;
    long lowestOutput = EventTime.END;
    for (int index = 0; index < channel.width(); index++) {
      Decoder in = checkpoint.section(site.id() + "#" + index);
      // Keys may move between channels, so all start from the lowest watermark of any.
      lowestInput = Math.min(lowestInput, in.readLong());
      lowestOutput = Math.min(lowestOutput, in.readLong());
      if (keyed || index == channel.index()) {
        state.readFrom(in);
      }
    }
    inputWatermark = lowestInput;
    outputWatermark = lowestOutput;
  }

  final void flush(long watermark) {
    guarded(
        () -> {
          inputWatermark = Math.max(inputWatermark, watermark);
          finishBundle();
          outputWatermark = Math.max(outputWatermark, Math.min(inputWatermark, hold()));
        });
  }

  final UserMetrics metrics() {
    return metrics;
  }
}
