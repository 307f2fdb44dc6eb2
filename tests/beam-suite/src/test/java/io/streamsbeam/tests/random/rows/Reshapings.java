package io.streamsbeam.tests.random.rows;

import io.streamsbeam.tests.random.Dice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.schemas.Schema.TypeName;
import org.apache.beam.sdk.schemas.transforms.AddFields;
import org.apache.beam.sdk.schemas.transforms.Cast;
import org.apache.beam.sdk.schemas.transforms.Convert;
import org.apache.beam.sdk.schemas.transforms.DropFields;
import org.apache.beam.sdk.schemas.transforms.Filter;
import org.apache.beam.sdk.schemas.transforms.RenameFields;
import org.apache.beam.sdk.schemas.transforms.Select;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TypeDescriptor;

/** The schema transforms that take one row at a time, each with its model. */
record Reshapings(Table input, String step, Dice dice) {
  /** A user's type with a schema and without {@code equals}. */
  private static final class Box {
    private final Row content;

    Box(Row content) {
      this.content = content;
    }
  }

  Table select() {
    List<String> fields = dice.noted("fields", dice.some(3, names()));
    return picked(input.rows().apply(step, Select.fieldNames(fields.toArray(String[]::new))));
  }

  Table selectAs() {
    List<String> fields = dice.noted("fields", dice.some(3, names()));
    Select.Fields<Row> select =
        Select.<Row>fieldNames(fields.toArray(String[]::new))
            .withOutputSchema(Rows.renamed(input.fieldsOf(fields), step));
    return input.mapped(input.rows().apply(step, select), row -> input.pick(row, fields));
  }

  Table selectNested() {
    List<Field> nested =
        input.schema().getFields().stream()
            .filter(field -> field.getType().getTypeName() == TypeName.ROW)
            .toList();
    if (nested.isEmpty()) {
      return selectAs();
    }
    Field outer = dice.among(nested);
    int index = input.schema().indexOf(outer.getName());
    String path = outer.getName() + "." + outer.getType().getRowSchema().nameOf(0);
    return input.mapped(
        input.rows().apply(step, Select.fieldNames(dice.noted("field", path))),
        row -> Collections.singletonList(row.get(index) instanceof List<?> in ? in.get(0) : null));
  }

  Table drop() {
    return names().size() == 1
        ? add()
        : picked(input.rows().apply(step, DropFields.fields(dice.among(names()))));
  }

  Table add() {
    return input.mapped(
        input.rows().apply(step, AddFields.<Row>create().field(step, FieldType.INT32, 7)),
        row -> {
          List<Object> longer = new ArrayList<>(row);
          longer.add(7);
          return longer;
        });
  }

  Table rename() {
    Field field = dice.among(input.schema().getFields());
    // Beam fails to rename a field of a row that is null.
    Schema nested = field.getType().getNullable() ? null : field.getType().getRowSchema();
    String path = field.getName() + (nested == null ? "" : "." + nested.nameOf(0));
    return input.mapped(
        input
            .rows()
            .apply(step, RenameFields.<Row>create().rename(dice.noted("field", path), step)),
        row -> row);
  }

  /** Reverses the fields, and widens each integer. */
  Table cast() {
    List<Field> fields = new ArrayList<>();
    for (Field field : input.schema().getFields()) {
      boolean narrow = field.getType().getTypeName() == TypeName.INT32;
      fields.add(0, narrow ? Field.nullable(field.getName(), FieldType.INT64) : field);
    }
    Schema wider = new Schema(fields);
    return input.mapped(
        input.rows().apply(step, Cast.widening(wider)),
        row ->
            input.pick(row, wider.getFieldNames()).stream()
                .map(value -> value instanceof Integer narrow ? (Object) narrow.longValue() : value)
                .toList());
  }

  Table convert() {
    TypeDescriptor<Box> type = TypeDescriptor.of(Box.class);
    return input.mapped(
        input
            .rows()
            .apply(step + "Box", MapElements.into(type).via(Box::new))
            .setSchema(input.schema(), type, box -> box.content, Box::new)
            .apply(step, Convert.toRows()),
        row -> row);
  }

  Table filter() {
    String field = dice.noted("field", dice.among(names()));
    int index = input.schema().indexOf(field);
    return new Table(
        input.rows().apply(step, Filter.<Row>create().whereFieldName(field, Objects::nonNull)),
        input.model().stream().filter(row -> row.get(index) != null).toList());
  }

  private List<String> names() {
    return input.schema().getFieldNames();
  }

  private Table picked(PCollection<Row> output) {
    return input.mapped(output, row -> input.pick(row, output.getSchema().getFieldNames()));
  }
}
