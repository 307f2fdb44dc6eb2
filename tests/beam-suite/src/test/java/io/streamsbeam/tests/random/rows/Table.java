package io.streamsbeam.tests.random.rows;

import io.streamsbeam.tests.random.Dice;
import io.streamsbeam.tests.random.Observations;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TypeDescriptors;

/** A collection of rows, and the values that the model expects in it. */
record Table(PCollection<Row> rows, List<List<Object>> model) {
  /**
   * Rows that a step makes, since {@code Create} would encode them. Some carry other field names
   * than their collection declares.
   */
  static Table random(Pipeline pipeline, String name, Schema schema, Dice dice) {
    Schema own = dice.noted("other names", dice.oneIn(2)) ? Rows.renamed(schema, "own") : schema;
    List<Integer> seeds =
        Stream.generate(() -> dice.between(0, 9999)).limit(dice.between(1, 12)).toList();
    PCollection<Row> rows =
        pipeline
            .apply(name + "Seeds", Create.of(seeds))
            .apply(
                name,
                MapElements.into(TypeDescriptors.rows())
                    .via(seed -> Rows.row(seed % 3 == 0 ? schema : own, values(schema, seed))))
            .setRowSchema(schema);
    Observations.watch(rows);
    return new Table(rows, seeds.stream().map(seed -> values(schema, seed)).toList());
  }

  private static List<Object> values(Schema schema, int seed) {
    return Rows.values(schema, new Dice(seed % 5), new Dice(seed));
  }

  Schema schema() {
    return rows.getSchema();
  }

  /** The output of a step that makes one row of each. */
  Table mapped(PCollection<Row> output, UnaryOperator<List<Object>> change) {
    return new Table(output, model.stream().map(change).toList());
  }

  Schema fieldsOf(List<String> fields) {
    return fields.stream().map(schema()::getField).collect(Schema.toSchema());
  }

  List<Object> pick(List<Object> row, List<String> fields) {
    return fields.stream().map(field -> row.get(schema().indexOf(field))).toList();
  }

  /** The rows, by a text that is equal where these fields encode alike. */
  Map<String, List<List<Object>>> groups(List<String> fields) {
    Schema key = fieldsOf(fields);
    return model.stream()
        .collect(
            Collectors.groupingBy(
                row -> Rows.show(Rows.row(key, pick(row, fields))).replaceAll("\\w+=", ""),
                LinkedHashMap::new,
                Collectors.toList()));
  }

  /** Observes the rows, and returns the lines to expect: each with the declared field names. */
  List<String> observe(String name) {
    Observations.recordLines(
        rows.apply(
            "Show" + name,
            MapElements.into(TypeDescriptors.strings()).via(row -> name + Rows.show(row))));
    return model.stream().map(row -> name + Rows.show(Rows.row(schema(), row))).toList();
  }
}
