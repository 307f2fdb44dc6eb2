package io.streamsbeam.engine.internal.element;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.beam.sdk.coders.BigDecimalCoder;
import org.apache.beam.sdk.coders.BigEndianIntegerCoder;
import org.apache.beam.sdk.coders.BigEndianLongCoder;
import org.apache.beam.sdk.coders.BigEndianShortCoder;
import org.apache.beam.sdk.coders.BooleanCoder;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.ByteCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.DoubleCoder;
import org.apache.beam.sdk.coders.InstantCoder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.util.CoderUtils;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.Row;
import org.joda.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KeysTest {
  private record Drawn(Coder<?> coder, Function<Random, Object> values) {}

  private record Place(String from, String to) implements Serializable {}

  private record Digest(byte[] bytes) implements Serializable {}

  private static final Schema DECLARED = Schema.builder().addInt32Field("id").build();
  private static final Schema RENAMED = Schema.builder().addInt32Field("customer").build();

  static Stream<Drawn> coders() {
    return Stream.of(
        new Drawn(VarLongCoder.of(), random -> random.nextLong(-3, 3) << random.nextInt(64)),
        new Drawn(BigEndianLongCoder.of(), random -> random.nextLong(-3, 3) << random.nextInt(64)),
        new Drawn(VarIntCoder.of(), random -> random.nextInt(-3, 3) << random.nextInt(32)),
        new Drawn(
            BigEndianIntegerCoder.of(), random -> random.nextInt(-3, 3) << random.nextInt(32)),
        new Drawn(
            BigEndianShortCoder.of(),
            random -> (short) (random.nextInt(-3, 3) << random.nextInt(16))),
        new Drawn(ByteCoder.of(), random -> (byte) random.nextInt()),
        new Drawn(BooleanCoder.of(), Random::nextBoolean),
        new Drawn(InstantCoder.of(), random -> Instant.ofEpochMilli(random.nextInt(-9, 9))),
        new Drawn(StringUtf8Coder.of(), KeysTest::text),
        new Drawn(
            NullableCoder.of(StringUtf8Coder.of()),
            random -> random.nextInt(4) == 0 ? null : text(random)),
        new Drawn(
            BigDecimalCoder.of(),
            random -> BigDecimal.valueOf(random.nextInt(3)).setScale(random.nextInt(3))),
        new Drawn(
            DoubleCoder.of(), random -> List.of(0.0, -0.0, Double.NaN, 1.0).get(random.nextInt(4))),
        new Drawn(
            KvCoder.of(ByteArrayCoder.of(), StringUtf8Coder.of()),
            random -> KV.of(new byte[random.nextInt(2)], text(random))),
        new Drawn(
            SerializableCoder.of(Digest.class), random -> new Digest(new byte[random.nextInt(3)])),
        new Drawn(
            RowCoder.of(DECLARED),
            random ->
                Row.withSchema(random.nextBoolean() ? DECLARED : RENAMED)
                    .addValue(random.nextInt(3))
                    .build()));
  }

  /** With whole and half surrogate pairs, and the question mark that stands for a half. */
  private static String text(Random random) {
    char[] letters = {'a', '?', 0xD83D, 0xDE00};
    StringBuilder text = new StringBuilder();
    for (int left = random.nextInt(3); left > 0; left--) {
      text.append(letters[random.nextInt(letters.length)]);
    }
    return text.toString();
  }

  @ParameterizedTest
  @MethodSource("coders")
  void twoKeysAreOneExactlyWhenTheyEncodeAlike(Drawn drawn) throws IOException {
    Coder<Object> coder = Casts.unchecked(drawn.coder());
    Keys keys = new Keys(coder);
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      Object one = drawn.values().apply(random);
      Object other = drawn.values().apply(random);
      byte[] bytes = CoderUtils.encodeToByteArray(coder, one);

      assertThat(new HashSet<>(List.of(keys.identity(one), keys.identity(other))))
          .as("%s and %s", one, other)
          .hasSize(Arrays.equals(bytes, CoderUtils.encodeToByteArray(coder, other)) ? 1 : 2);
      assertThat(CoderUtils.encodeToByteArray(coder, keys.key(keys.identity(one))))
          .isEqualTo(bytes);
      Encoder stored = new Encoder();
      keys.write(keys.identity(one), stored);
      assertThat(keys.read(new Decoder(stored.takeBytes()))).isEqualTo(keys.identity(one));
    }
  }

  @Test
  void equalKeysThatJavaSerializesDifferentlyAreStillFound() throws IOException {
    Coder<Object> coder = Casts.unchecked(SerializableCoder.of(Place.class));
    Place shared = new Place("Oslo", "Oslo");
    Place apart = new Place("Oslo", new StringBuilder("Os").append("lo").toString());
    assertThat(CoderUtils.encodeToByteArray(coder, shared))
        .isNotEqualTo(CoderUtils.encodeToByteArray(coder, apart));

    Keys keys = new Keys(coder);
    assertThat(keys.identity(shared))
        .isEqualTo(keys.identity(apart))
        .isNotEqualTo(keys.identity(new Place("Oslo", "Rome")));
  }
}
