package io.streamsbeam.tests.random.sql;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;

/** A query as Beam and as H2 are asked it, which differs only where H2 lacks an operator. */
record Relation(String forBeam, String forH2, List<Column> columns) {
  /** No two columns of a query share a name, so none needs its table's. */
  record Column(String name, SqlType type) {}

  /** The same text for both, in which each {@code %s} is one of the inputs. */
  static Relation of(List<Column> columns, String text, Relation... inputs) {
    return of(columns, text, text, inputs);
  }

  static Relation of(List<Column> columns, String forBeam, String forH2, Relation... inputs) {
    return new Relation(
        forBeam.formatted(Stream.of(inputs).map(Relation::forBeam).toArray()),
        forH2.formatted(Stream.of(inputs).map(Relation::forH2).toArray()),
        columns);
  }

  static String names(List<Column> columns) {
    return columns.stream().map(Column::name).collect(joining(", "));
  }
}
