package io.streamsbeam.sdk.internal.topic.steps;

import io.streamsbeam.sdk.internal.topic.elements.ElementReader;
import io.streamsbeam.sdk.internal.topic.elements.ElementType;
import io.streamsbeam.sdk.internal.topic.steps.OwnSubscriptions.Subscription;
import java.io.Serializable;
import java.util.List;
import java.util.UUID;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** One subscription as a Beam source. */
public final class SubscribeSource<T> extends UnboundedSource<T, SubscribeSource.Mark> {
  private static final long serialVersionUID = 1L;

  /**
   * A topic cannot be replayed, so a mark holds no position.
   *
   * @param inbox lets the next reader in the same JVM take over the connection
   */
  public record Mark(@Nullable UUID inbox, Instant watermark)
      implements CheckpointMark, Serializable {
    @Override
    public void finalizeCheckpoint() {}
  }

  private final Subscription subscription;
  private final ElementType<T> type;
  private final List<String> allowedClasses;
  private final Coder<T> coder;
  private final @Nullable SerializableFunction<T, Instant> timestampFn;
  private final @Nullable SerializableFunction<T, Instant> watermarkFn;

  public SubscribeSource(
      Subscription subscription,
      ElementType<T> type,
      List<String> allowedClasses,
      Coder<T> coder,
      @Nullable SerializableFunction<T, Instant> timestampFn,
      @Nullable SerializableFunction<T, Instant> watermarkFn) {
    this.subscription = subscription;
    this.type = type;
    this.allowedClasses = allowedClasses;
    this.coder = coder;
    this.timestampFn = timestampFn;
    this.watermarkFn = watermarkFn;
  }

  /** Never splits: the broker would give every element to each part. */
  @Override
  public List<SubscribeSource<T>> split(int desiredNumSplits, PipelineOptions options) {
    return List.of(this);
  }

  @Override
  public UnboundedReader<T> createReader(PipelineOptions options, @Nullable Mark mark) {
    Mark start = mark == null ? new Mark(null, BoundedWindow.TIMESTAMP_MIN_VALUE) : mark;
    return new SubscribeReader<>(this, options, start);
  }

  @Override
  public Coder<Mark> getCheckpointMarkCoder() {
    return SerializableCoder.of(Mark.class);
  }

  @Override
  public Coder<T> getOutputCoder() {
    return coder;
  }

  Subscription subscription() {
    return subscription;
  }

  ElementReader<T> newElementReader() {
    return new ElementReader<>(type, allowedClasses, coder);
  }

  Instant timestampOf(T element) {
    return timestampFn == null ? BoundedWindow.TIMESTAMP_MIN_VALUE : timestampFn.apply(element);
  }

  Instant watermarkOf(T element, Instant timestamp) {
    return watermarkFn == null ? timestamp : watermarkFn.apply(element);
  }
}
