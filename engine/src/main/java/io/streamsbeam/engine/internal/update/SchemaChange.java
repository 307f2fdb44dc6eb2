package io.streamsbeam.engine.internal.update;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.update.CoderChange.Incompatible;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.values.Row;
import org.jspecify.annotations.Nullable;

/**
 * A schema may gain nullable fields, let fields be null, and change their order. Fields match by
 * name.
 */
final class SchemaChange {
  private SchemaChange() {}

  /** Whether rows must be converted. */
  static boolean differs(Schema old, Schema next) throws Incompatible {
    boolean differs =
        !old.getFieldNames().equals(next.getFieldNames())
            || !old.getEncodingPositions().equals(next.getEncodingPositions());
    for (Schema.Field field : old.getFields()) {
      if (!next.hasField(field.getName())) {
        throw new Incompatible("its schema has lost the field '%s'".formatted(field.getName()));
      }
      differs |=
          differs(field.getName(), field.getType(), next.getField(field.getName()).getType());
    }
    for (Schema.Field field : next.getFields()) {
      if (!old.hasField(field.getName()) && !field.getType().getNullable()) {
        throw new Incompatible(
            "its schema has a new field '%s' that is not nullable".formatted(field.getName()));
      }
    }
    return differs;
  }

  private static boolean differs(String field, FieldType old, FieldType next) throws Incompatible {
    boolean fits =
        old.getTypeName() == next.getTypeName()
            && (next.getNullable() || !old.getNullable())
            && (!old.getTypeName().isLogicalType()
                || old.withNullable(true).equals(next.withNullable(true)));
    if (!fits) {
      throw new Incompatible(
          "its schema's field '%s' has changed from %s to %s".formatted(field, old, next));
    }
    boolean within =
        switch (old.getTypeName()) {
          case ROW ->
              differs(requireNonNull(old.getRowSchema()), requireNonNull(next.getRowSchema()));
          case ARRAY, ITERABLE ->
              differs(
                  field,
                  requireNonNull(old.getCollectionElementType()),
                  requireNonNull(next.getCollectionElementType()));
          case MAP ->
              Boolean.logicalOr(
                  differs(
                      field,
                      requireNonNull(old.getMapKeyType()),
                      requireNonNull(next.getMapKeyType())),
                  differs(
                      field,
                      requireNonNull(old.getMapValueType()),
                      requireNonNull(next.getMapValueType())));
          default -> false;
        };
    return within || old.getNullable() != next.getNullable();
  }

  static Row convert(Row row, Schema next) {
    List<@Nullable Object> values = new ArrayList<>();
    for (Schema.Field field : next.getFields()) {
      values.add(
          row.getSchema().hasField(field.getName())
              ? convert(row.getValue(field.getName()), field.getType())
              : null);
    }
    return Row.withSchema(next).attachValues(values);
  }

  private static @Nullable Object convert(@Nullable Object value, FieldType type) {
    if (value == null) {
      return null;
    }
    switch (type.getTypeName()) {
      case ROW -> {
        return convert((Row) value, requireNonNull(type.getRowSchema()));
      }
      case ARRAY, ITERABLE -> {
        List<@Nullable Object> all = new ArrayList<>();
        ((Iterable<?>) value)
            .forEach(
                each -> all.add(convert(each, requireNonNull(type.getCollectionElementType()))));
        return all;
      }
      case MAP -> {
        Map<@Nullable Object, @Nullable Object> all = new HashMap<>();
        ((Map<?, ?>) value)
            .forEach(
                (key, each) ->
                    all.put(
                        convert(key, requireNonNull(type.getMapKeyType())),
                        convert(each, requireNonNull(type.getMapValueType()))));
        return all;
      }
      default -> {
        return value;
      }
    }
  }
}
