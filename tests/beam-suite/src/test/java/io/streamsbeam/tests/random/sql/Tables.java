package io.streamsbeam.tests.random.sql;

import static java.util.stream.Collectors.joining;

import io.streamsbeam.tests.random.Dice;
import io.streamsbeam.tests.random.Observations;
import io.streamsbeam.tests.random.sql.Relation.Column;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionTuple;
import org.apache.beam.sdk.values.Row;

/** Random tables, each both a collection and a table of H2. */
final class Tables {
  private final Dice dice;
  private final List<String> statements = new ArrayList<>();
  private PCollectionTuple collections;

  Tables(Pipeline pipeline, Dice dice) {
    this.dice = dice;
    collections = PCollectionTuple.empty(pipeline);
  }

  PCollectionTuple collections() {
    return collections;
  }

  Relation add(String name, List<Column> columns) {
    Schema schema =
        columns.stream()
            .map(c -> Schema.Field.of(c.name(), c.type().field).withNullable(dice.oneIn(2)))
            .collect(Schema.toSchema());
    List<String> declarations = new ArrayList<>();
    for (Column column : columns) {
      boolean nullable = schema.getField(column.name()).getType().getNullable();
      declarations.add(column.name() + " " + column.type() + (nullable ? "" : " NOT NULL"));
    }
    state("CREATE TABLE %s (%s)".formatted(name, String.join(", ", declarations)));

    List<Row> rows = new ArrayList<>();
    List<String> tuples = new ArrayList<>();
    for (int left = dice.oneIn(12) ? 0 : dice.between(2, 10); left > 0; left--) {
      List<Object> values = new ArrayList<>();
      List<String> literals = new ArrayList<>();
      for (Column column : columns) {
        boolean absent = schema.getField(column.name()).getType().getNullable() && dice.oneIn(4);
        Object value = absent ? null : dice.among(column.type().values);
        values.add(value);
        literals.add(absent ? "NULL" : column.type().literal(value));
      }
      rows.add(Row.withSchema(schema).addValues(values).build());
      tuples.add(literals.stream().collect(joining(", ", "(", ")")));
    }
    if (!rows.isEmpty()) {
      state("INSERT INTO %s VALUES %s".formatted(name, String.join(", ", tuples)));
    }

    PCollection<Row> collection =
        collections.getPipeline().apply(name, Create.of(rows).withRowSchema(schema));
    Observations.watch(collection);
    collections = collections.and(name, collection);
    return Relation.of(columns, "SELECT * FROM " + name);
  }

  List<List<Object>> askH2(Relation query) {
    try (Connection database = DriverManager.getConnection("jdbc:h2:mem:");
        Statement statement = database.createStatement()) {
      for (String each : statements) {
        statement.execute(each);
      }
      List<List<Object>> rows = new ArrayList<>();
      ResultSet answer = statement.executeQuery(query.forH2());
      while (answer.next()) {
        List<Object> values = new ArrayList<>();
        for (Column column : query.columns()) {
          values.add(answer.getObject(column.name()));
        }
        rows.add(values);
      }
      return rows;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private void state(String statement) {
    statements.add(dice.noted("table", statement));
  }
}
