package io.streamsbeam.engine.internal.state;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import org.apache.beam.sdk.state.WatermarkHoldState;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** A trigger's hold on the output watermark. */
final class HoldCell extends Cell implements WatermarkHoldState {
  private final TimestampCombiner combiner;
  private final Holds holds;
  private @Nullable Instant time;

  HoldCell(TimestampCombiner combiner, Holds holds) {
    this.combiner = combiner;
    this.holds = holds;
  }

  @Override
  public void add(Instant value) {
    Instant combined = time == null ? value : combiner.combine(time, value);
    if (!combined.equals(time)) {
      holds.add(combined.getMillis());
      clear();
      time = combined;
    }
  }

  @Override
  public @Nullable Instant read() {
    return time;
  }

  @Override
  public TimestampCombiner getTimestampCombiner() {
    return combiner;
  }

  @Override
  public WatermarkHoldState readLater() {
    return this;
  }

  @Override
  public void clear() {
    if (time != null) {
      holds.remove(time.getMillis());
      time = null;
    }
  }

  @Override
  boolean holdsNothing() {
    return time == null;
  }

  @Override
  void save(Encoder out) throws IOException {
    out.writeLong(requireNonNull(time).getMillis());
  }

  @Override
  void restore(Decoder in) throws IOException {
    add(Instant.ofEpochMilli(in.readLong()));
  }
}
