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
  private final Schedule schedule;
  private @Nullable Instant time;

  /** Its number in the index on disk, if it is there. */
  private long ticket = Schedule.ON_HEAP;

  HoldCell(TimestampCombiner combiner, Schedule schedule) {
    this.combiner = combiner;
    this.schedule = schedule;
  }

  @Override
  public void add(Instant value) {
    Instant combined = time == null ? value : combiner.combine(time, value);
    if (!combined.equals(time)) {
      schedule.addHold(combined.getMillis());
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
      schedule.removeHold(time.getMillis(), ticket);
      ticket = Schedule.ON_HEAP;
      time = null;
    }
  }

  @Override
  boolean holdsNothing() {
    return time == null;
  }

  @Override
  long weight() {
    return 96;
  }

  /** Moves the hold to the index on disk, and returns its number there. */
  long index() {
    if (ticket == Schedule.ON_HEAP) {
      ticket = schedule.indexHold(requireNonNull(time).getMillis());
    }
    return ticket;
  }

  /** Fills an empty cell with a hold that is in the index. */
  void restoreIndexed(long millis, long number) {
    time = Instant.ofEpochMilli(millis);
    ticket = number;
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
