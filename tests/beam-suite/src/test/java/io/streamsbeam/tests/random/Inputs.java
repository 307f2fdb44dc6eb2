package io.streamsbeam.tests.random;

import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.io.CountingSource;
import org.apache.beam.sdk.io.CountingSource.UnboundedCountingSource;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.testing.TestStream;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TimestampedValue;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** Random pairs of a key and a value, with timestamps in the first second or so. */
final class Inputs {
  static final KvCoder<Integer, Long> CODER = KvCoder.of(VarIntCoder.of(), VarLongCoder.of());

  /** Times are multiples of this, or one less, so that many fall on the edge of a window. */
  static final int TICK = 10;

  private static final int KEYS = 4;

  private Inputs() {}

  /** One of three kinds of input, none of whose elements is late. */
  static PCollection<KV<Integer, Long>> punctual(Pipeline pipeline, Dice dice) {
    return switch (dice.noted("input", dice.among("Create", "Create", "TestStream", "source"))) {
      case "Create" ->
          pipeline.apply(
              Create.timestamped(
                      Stream.generate(() -> pair(dice, 0, 80)).limit(dice.between(1, 60)).toList())
                  .withCoder(CODER));
      case "TestStream" -> pipeline.apply(punctualScript(dice));
      default ->
          pipeline
              .apply(Read.from(counter(dice.between(1, 60))))
              .apply(WithKeys.of((Long n) -> (int) (n * n % KEYS)))
              .setCoder(CODER);
    };
  }

  /**
   * One element at a time, many of them late, between steps of both clocks. A runner must finish
   * with each event of a {@link TestStream} before the next, so every pane is fixed.
   */
  static TestStream<KV<Integer, Long>> lateScript(Dice dice) {
    TestStream.Builder<KV<Integer, Long>> script = TestStream.create(CODER);
    int watermark = 0;
    for (int events = dice.between(10, 40); events > 0; events--) {
      if (dice.oneIn(4)) {
        watermark += dice.between(1, 10);
        script = script.advanceWatermarkTo(dice.noted("watermark", ticks(watermark)));
      } else if (dice.oneIn(6)) {
        script =
            script.advanceProcessingTime(
                dice.noted("wait", Duration.standardSeconds(dice.between(1, 3))));
      } else {
        script =
            script.addElements(dice.noted("element", pair(dice, watermark - 20, watermark + 20)));
      }
    }
    return script.advanceWatermarkToInfinity();
  }

  @SuppressWarnings("unchecked") // Generic varargs.
  private static TestStream<KV<Integer, Long>> punctualScript(Dice dice) {
    TestStream.Builder<KV<Integer, Long>> script = TestStream.create(CODER);
    for (int watermark = 0; watermark < 60; watermark += dice.between(5, 30)) {
      script = script.advanceWatermarkTo(ticks(watermark));
      for (int pairs = dice.between(1, 4); pairs > 0; pairs--) {
        script =
            script.addElements(
                pair(dice, watermark + 1, watermark + 30),
                pair(dice, watermark + 1, watermark + 30));
      }
    }
    return script.advanceWatermarkToInfinity();
  }

  @SuppressWarnings("deprecation") // Its successor, GenerateSequence, is bounded if it has an end.
  private static UnboundedCountingSource counter(int count) {
    return ((UnboundedCountingSource)
            CountingSource.unboundedWithTimestampFn(n -> new Instant(n * TICK)))
        .to(count);
  }

  private static TimestampedValue<KV<Integer, Long>> pair(Dice dice, int fromTick, int toTick) {
    return TimestampedValue.of(
        KV.of(dice.between(0, KEYS - 1), (long) dice.between(1, 999)),
        ticks(dice.between(fromTick, toTick)).minus(Duration.millis(dice.between(0, 1))));
  }

  private static Instant ticks(long ticks) {
    return new Instant(ticks * TICK);
  }
}
