package io.streamsbeam.tests.random.rows;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.streamsbeam.tests.random.Dice;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.schemas.Schema.TypeName;
import org.apache.beam.sdk.schemas.logicaltypes.EnumerationType;
import org.apache.beam.sdk.schemas.logicaltypes.SqlTypes;
import org.apache.beam.sdk.values.Row;
import org.joda.time.Instant;
import org.joda.time.ReadableInstant;

/**
 * Random schemas and their values. A model holds a row as the plain list of its values, and a
 * nested row or an array as a list in that list.
 */
public final class Rows {
  private static final List<FieldType> LEAVES =
      List.of(
          FieldType.INT32,
          FieldType.INT32,
          FieldType.INT64,
          FieldType.STRING,
          FieldType.STRING,
          FieldType.BOOLEAN,
          FieldType.BYTES,
          FieldType.DECIMAL,
          FieldType.DOUBLE,
          FieldType.DATETIME,
          FieldType.logicalType(SqlTypes.DATE),
          FieldType.logicalType(EnumerationType.create("RED", "GREEN")));

  private Rows() {}

  /** So many fields, whose names start with the prefix. */
  public static Schema schema(Dice dice, String prefix, int fields, int depth) {
    return IntStream.range(0, fields)
        .mapToObj(i -> Field.of(prefix + i, type(dice, prefix + i + "n", depth)))
        .collect(Schema.toSchema());
  }

  private static FieldType type(Dice dice, String prefix, int depth) {
    FieldType type =
        switch (depth == 0 ? 3 : dice.between(0, 7)) {
          case 0, 1 -> FieldType.row(schema(dice, prefix, dice.between(1, 2), depth - 1));
          case 2 -> FieldType.array(type(dice, prefix, depth - 1));
          default -> dice.among(LEAVES);
        };
    return type.withNullable(dice.oneIn(3));
  }

  /** The same types under other names, at every depth. */
  public static Schema renamed(Schema schema, String prefix) {
    return schema.getFields().stream()
        .map(field -> Field.of(prefix + field.getName(), renamed(field.getType(), prefix)))
        .collect(Schema.toSchema());
  }

  private static FieldType renamed(FieldType type, String prefix) {
    FieldType renamed =
        switch (type.getTypeName()) {
          case ROW -> FieldType.row(renamed(type.getRowSchema(), prefix));
          case ARRAY -> FieldType.array(renamed(type.getCollectionElementType(), prefix));
          case ITERABLE -> FieldType.iterable(renamed(type.getCollectionElementType(), prefix));
          default -> type;
        };
    return renamed.withNullable(type.getNullable());
  }

  /** Whether Beam takes the type as a key, and its encoding is the same in every run. */
  static boolean canBeKey(FieldType type) {
    return switch (type.getTypeName()) {
      case ROW -> type.getRowSchema().getFields().stream().allMatch(f -> canBeKey(f.getType()));
      case ARRAY -> canBeKey(type.getCollectionElementType());
      case DOUBLE, ITERABLE -> false;
      default -> true;
    };
  }

  /**
   * Draws a row's values. Rows of one {@code gist} are alike, and {@code guise} makes the small
   * differences, of which some reach the encoding and some do not.
   */
  public static List<Object> values(Schema schema, Dice gist, Dice guise) {
    return schema.getFields().stream().map(field -> value(field.getType(), gist, guise)).toList();
  }

  private static Object value(FieldType type, Dice gist, Dice guise) {
    if (type.getNullable() && gist.oneIn(4)) {
      return null;
    }
    int n = gist.between(0, 2);
    return switch (type.getTypeName()) {
      case ROW -> values(type.getRowSchema(), gist, guise);
      case ARRAY ->
          Stream.generate(() -> value(type.getCollectionElementType(), gist, guise))
              .limit(n)
              .toList();
      case INT32 -> n - 1;
      case INT64 -> (long) n << 32;
      case BOOLEAN -> n == 0;
      case STRING -> string(n, guise);
      case BYTES -> new byte[n];
      case DECIMAL -> decimal(n, guise);
      case DOUBLE -> fraction(n, guise);
      case DATETIME -> new Instant(n);
      case LOGICAL_TYPE ->
          type.getLogicalType() instanceof EnumerationType colours
              ? colours.valueOf(n % 2)
              : LocalDate.ofEpochDay(n);
      default -> throw new IllegalArgumentException(type.toString());
    };
  }

  /** UTF-8 has no half of a surrogate pair, and writes a question mark for it. */
  public static String string(int n, Dice guise) {
    return switch (n) {
      case 0 -> guise.among("a?", "a\ud800", "a\udc00");
      case 1 -> guise.among("Aa", "BB"); // Of one hash code.
      default -> guise.among("", "\ud83d\ude00");
    };
  }

  public static BigDecimal decimal(int n, Dice guise) {
    return BigDecimal.valueOf(n).setScale(guise.between(0, 1));
  }

  public static double fraction(int n, Dice guise) {
    return switch (n) {
      case 0 -> guise.among(0.0, -0.0);
      case 1 -> guise.among(Double.NaN, Double.longBitsToDouble(0x7ff8000000000001L));
      default -> guise.among(0.1, Math.nextUp(0.1));
    };
  }

  public static Row row(Schema schema, List<?> values) {
    List<Object> fields = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      fields.add(field(schema.getField(i).getType(), values.get(i)));
    }
    return Row.withSchema(schema).attachValues(fields);
  }

  private static Object field(FieldType type, Object value) {
    if (!(value instanceof List<?> list)) {
      return value;
    }
    return type.getTypeName() == TypeName.ROW
        ? row(type.getRowSchema(), list)
        : list.stream().map(each -> field(type.getCollectionElementType(), each)).toList();
  }

  /** The row under the names of its own schema. Two rows of a schema encode as alike as this. */
  static String show(Row row) {
    return row.getSchema().getFields().stream()
        .map(field -> field.getName() + "=" + show(field.getType(), row.getValue(field.getName())))
        .collect(joining(", ", "(", ")"));
  }

  private static String show(FieldType type, Object value) {
    if (value == null) {
      return "null";
    }
    return switch (type.getTypeName()) {
      case ROW -> show((Row) value);
      case ARRAY -> elements(type, value).toList().toString();
      case ITERABLE -> elements(type, value).sorted().toList().toString();
      case STRING -> '"' + new String(((String) value).getBytes(UTF_8), UTF_8) + '"';
      case BYTES -> Arrays.toString((byte[]) value);
      case DATETIME -> ((ReadableInstant) value).getMillis() + " ms";
      default -> value.toString();
    };
  }

  private static Stream<String> elements(FieldType type, Object value) {
    return StreamSupport.stream(((Iterable<?>) value).spliterator(), false)
        .map(each -> show(type.getCollectionElementType(), each));
  }
}
