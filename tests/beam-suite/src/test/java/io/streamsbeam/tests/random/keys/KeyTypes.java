package io.streamsbeam.tests.random.keys;

import io.streamsbeam.tests.random.Dice;
import io.streamsbeam.tests.random.rows.Rows;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.util.Utf8;
import org.apache.beam.sdk.coders.BigDecimalCoder;
import org.apache.beam.sdk.coders.BigEndianLongCoder;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.DelegateCoder;
import org.apache.beam.sdk.coders.DoubleCoder;
import org.apache.beam.sdk.coders.InstantCoder;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.LengthPrefixCoder;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.extensions.avro.coders.AvroCoder;
import org.apache.beam.sdk.schemas.JavaFieldSchema;
import org.apache.beam.sdk.schemas.NoSuchSchemaException;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.SchemaRegistry;
import org.apache.beam.sdk.schemas.annotations.DefaultSchema;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.Row;
import org.joda.time.Instant;

/** Draws types of key, most of whose {@code equals} disagrees with their encoding. */
final class KeyTypes {
  /** Has no {@code equals}. */
  @DefaultSchema(JavaFieldSchema.class)
  public static class Plain {
    public int number;
    public String text;
  }

  /** Its {@code equals} overlooks the text. */
  @DefaultSchema(JavaFieldSchema.class)
  public static final class Loose extends Plain {
    @Override
    public boolean equals(Object other) {
      return other instanceof Loose loose && loose.number == number;
    }

    @Override
    public int hashCode() {
      return number;
    }
  }

  private static final org.apache.avro.Schema AVRO =
      SchemaBuilder.record("Key").fields().requiredString("text").requiredDouble("x").endRecord();

  private KeyTypes() {}

  static KeyType<?> any(Dice dice, int depth) {
    return switch (dice.between(depth == 0 ? 5 : 0, 15)) {
      case 0, 1 -> pair(any(dice, depth - 1), any(dice, depth - 1));
      case 2 -> nullable(any(dice, depth - 1));
      case 3 -> dice.oneIn(2) ? list(any(dice, depth - 1)) : iterable(any(dice, depth - 1));
      case 4 -> wrapped(any(dice, depth - 1), dice);
      case 5, 6, 7 -> row(dice);
      case 8, 9 -> pojo(dice);
      case 10 -> avro();
      case 11, 12 -> wrapped(lossy(dice), dice);
      default -> standard(dice);
    };
  }

  private static KeyType<?> standard(Dice dice) {
    return switch (dice.between(0, 7)) {
      case 0 -> new KeyType<>("int", VarIntCoder.of(), (gist, guise) -> 1000 * small(gist));
      case 1 -> new KeyType<>("long", VarLongCoder.of(), (gist, guise) -> (long) -small(gist));
      case 2 -> new KeyType<>("bytes", ByteArrayCoder.of(), (gist, guise) -> new byte[small(gist)]);
      case 3 -> new KeyType<>("decimal", BigDecimalCoder.of(), KeyTypes::decimal);
      case 4 -> new KeyType<>("double", vouched(DoubleCoder.of()), KeyTypes::fraction);
      case 5 -> new KeyType<>("time", InstantCoder.of(), (gist, guise) -> new Instant(small(gist)));
      default -> new KeyType<>("string", StringUtf8Coder.of(), KeyTypes::string);
    };
  }

  /** Types whose coder drops something that {@code equals} sees. */
  private static KeyType<?> lossy(Dice dice) {
    return switch (dice.between(0, 2)) {
      case 0 ->
          new KeyType<String>(
              "string of any case",
              DelegateCoder.of(
                  StringUtf8Coder.of(), text -> text.toLowerCase(Locale.ROOT), text -> text),
              (gist, guise) -> guise.among("k", "K") + small(gist));
      case 1 ->
          new KeyType<KV<Integer, Integer>>(
              "pair that drops its value",
              DelegateCoder.of(VarIntCoder.of(), KV::getKey, key -> KV.of(key, 0)),
              (gist, guise) -> KV.of(small(gist), small(guise)));
      default ->
          new KeyType<Double>(
              "double with one zero",
              DelegateCoder.of(
                  BigEndianLongCoder.of(),
                  x -> Double.doubleToLongBits(x + 0.0),
                  Double::longBitsToDouble),
              KeyTypes::fraction);
    };
  }

  private static KeyType<Row> row(Dice dice) {
    Schema declared = Rows.schema(dice, "f", dice.between(1, 3), 2);
    Schema other = Rows.renamed(declared, "other");
    return new KeyType<>(
        "row " + declared.getFields().stream().map(Schema.Field::getType).toList(),
        vouched(RowCoder.of(declared)),
        (gist, guise) ->
            Rows.row(guise.among(declared, other), Rows.values(declared, gist, guise)));
  }

  private static KeyType<?> pojo(Dice dice) {
    boolean avro = dice.oneIn(3);
    String name = avro ? "Avro POJO " : "schema POJO ";
    return dice.oneIn(2)
        ? new KeyType<>(
            name + "without equals",
            pojoCoder(Plain.class, avro),
            (gist, guise) -> filled(new Plain(), gist, guise))
        : new KeyType<>(
            name + "with a loose equals",
            pojoCoder(Loose.class, avro),
            (gist, guise) -> filled(new Loose(), gist, guise));
  }

  private static <T> Coder<T> pojoCoder(Class<T> type, boolean avro) {
    try {
      return avro ? AvroCoder.of(type) : SchemaRegistry.createDefault().getSchemaCoder(type);
    } catch (NoSuchSchemaException e) {
      throw new AssertionError(e);
    }
  }

  private static <T extends Plain> T filled(T key, Dice gist, Dice guise) {
    key.number = small(gist);
    key.text = string(gist, guise);
    return key;
  }

  private static KeyType<GenericRecord> avro() {
    return new KeyType<>(
        "Avro record",
        vouched(AvroCoder.of(AVRO)),
        (gist, guise) -> {
          String text = string(gist, guise);
          GenericRecord record = new GenericData.Record(AVRO);
          record.put("text", guise.oneIn(2) ? text : new Utf8(text));
          record.put("x", fraction(gist, guise));
          return record;
        });
  }

  private static <A, B> KeyType<KV<A, B>> pair(KeyType<A> first, KeyType<B> second) {
    return new KeyType<>(
        "pair of (%s) and (%s)".formatted(first, second),
        KvCoder.of(first.coder(), second.coder()),
        (gist, guise) -> KV.of(first.maker().make(gist, guise), second.maker().make(gist, guise)));
  }

  private static <K> KeyType<K> nullable(KeyType<K> type) {
    return new KeyType<>(
        "nullable " + type,
        NullableCoder.of(type.coder()),
        (gist, guise) -> gist.oneIn(3) ? null : type.maker().make(gist, guise));
  }

  private static <K> KeyType<List<K>> list(KeyType<K> type) {
    return new KeyType<>(
        "list of " + type, ListCoder.of(type.coder()), (gist, guise) -> some(type, gist, guise));
  }

  private static <K> KeyType<Iterable<K>> iterable(KeyType<K> type) {
    return new KeyType<>(
        "iterable of " + type,
        vouched(IterableCoder.of(type.coder())),
        (gist, guise) -> some(type, gist, guise));
  }

  @SuppressWarnings("JdkObsolete") // Any second kind of list would do.
  private static <K> List<K> some(KeyType<K> type, Dice gist, Dice guise) {
    List<K> keys = guise.oneIn(2) ? new ArrayList<>() : new LinkedList<>();
    for (int left = small(gist); left > 0; left--) {
      keys.add(type.maker().make(gist, guise));
    }
    return keys;
  }

  private static <K> KeyType<K> wrapped(KeyType<K> type, Dice dice) {
    if (dice.oneIn(4)) {
      return new KeyType<>("prefixed " + type, LengthPrefixCoder.of(type.coder()), type.maker());
    }
    CustomKeyCoder.Claim claim = dice.among(CustomKeyCoder.Claim.values());
    return new KeyType<>(
        "%s, whose coder claims %s".formatted(type, claim),
        new CustomKeyCoder<>(type.coder(), claim),
        type.maker());
  }

  /** The coder or, if Beam would refuse it for keys, a user's coder that vouches for it. */
  private static <K> Coder<K> vouched(Coder<K> coder) {
    try {
      coder.verifyDeterministic();
      return coder;
    } catch (Coder.NonDeterministicException e) {
      return new CustomKeyCoder<>(coder, CustomKeyCoder.Claim.THE_SAME);
    }
  }

  private static int small(Dice dice) {
    return dice.between(0, 2);
  }

  private static String string(Dice gist, Dice guise) {
    return Rows.string(small(gist), guise);
  }

  private static BigDecimal decimal(Dice gist, Dice guise) {
    return Rows.decimal(small(gist), guise);
  }

  private static Double fraction(Dice gist, Dice guise) {
    return Rows.fraction(small(gist), guise);
  }
}
