package io.streamsbeam.tests.random.keys;

import io.streamsbeam.tests.random.Dice;
import io.streamsbeam.tests.random.Observations;
import java.io.Serializable;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.testing.TestStream;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.joda.time.Instant;

/**
 * The input: elements numbered from 0, each with a drawn key. An element's value is a bit of its
 * own, so a sum tells which elements met.
 */
record Keyed<K>(KeyType<K> type, int count, int gists, int salt) implements Serializable {
  static <K> Keyed<K> of(KeyType<K> type, Dice dice) {
    return new Keyed<>(type, dice.between(10, 60), dice.between(2, 6), dice.between(0, 1 << 30));
  }

  List<Long> numbers() {
    return LongStream.range(0, count).boxed().toList();
  }

  static long millis(long number) {
    return 10 * number;
  }

  static long value(long number) {
    return 1L << number;
  }

  /** A new object each time. */
  K key(long number) {
    Dice guise = new Dice(salt + 100 + number);
    return type.maker().make(new Dice((long) salt + guise.between(1, gists)), guise);
  }

  String encodedKey(long number) {
    return type.encoded(key(number));
  }

  KvCoder<K, Long> coder() {
    return KvCoder.of(type.coder(), VarLongCoder.of());
  }

  /** A step makes the keys, since a source would encode them. */
  PCollection<KV<K, Long>> read(Pipeline pipeline, boolean bounded) {
    List<TimestampedValue<Long>> timed =
        numbers().stream().map(n -> TimestampedValue.of(n, new Instant(millis(n)))).toList();
    PCollection<Long> numbers =
        bounded ? pipeline.apply(Create.timestamped(timed)) : pipeline.apply(script(timed));
    Observations.watch(numbers);
    return numbers
        .apply(
            "Keys",
            MapElements.into(new TypeDescriptor<KV<K, Long>>() {})
                .via(number -> KV.of(key(number), value(number))))
        .setCoder(coder());
  }

  @SuppressWarnings("unchecked") // Generic varargs.
  private static TestStream<Long> script(List<TimestampedValue<Long>> timed) {
    TestStream.Builder<Long> script = TestStream.create(VarLongCoder.of());
    for (TimestampedValue<Long> element : timed) {
      if (element.getValue() % 7 == 0) {
        script = script.advanceWatermarkTo(element.getTimestamp());
      }
      script = script.addElements(element);
    }
    return script.advanceWatermarkToInfinity();
  }
}
