package io.streamsbeam.tests.random.sql;

import java.time.LocalDate;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.schemas.logicaltypes.SqlTypes;

/** The columns' types, each with so few values that rows often meet. */
enum SqlType {
  INTEGER(FieldType.INT32, -1, 0, 1, 2),
  BIGINT(FieldType.INT64, 0L, 1L, 1L << 32),
  VARCHAR(FieldType.STRING, "", "Aa", "BB"),
  BOOLEAN(FieldType.BOOLEAN, false, true),
  DATE(FieldType.logicalType(SqlTypes.DATE), LocalDate.of(2000, 2, 29), LocalDate.of(2024, 1, 1));

  @SuppressWarnings("ImmutableEnumChecker")
  final FieldType field;

  @SuppressWarnings("ImmutableEnumChecker")
  final List<Object> values;

  SqlType(FieldType field, Object... values) {
    this.field = field;
    this.values = List.of(values);
  }

  String literal(Object value) {
    return switch (this) {
      case VARCHAR -> "CAST('" + value + "' AS VARCHAR)";
      case DATE -> "DATE '" + value + "'";
      case BIGINT -> "CAST(" + value + " AS BIGINT)";
      default -> value.toString();
    };
  }
}
