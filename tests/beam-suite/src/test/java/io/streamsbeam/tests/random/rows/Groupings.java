package io.streamsbeam.tests.random.rows;

import io.streamsbeam.tests.random.Dice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.schemas.transforms.CoGroup;
import org.apache.beam.sdk.schemas.transforms.Group;
import org.apache.beam.sdk.schemas.transforms.Join;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.Distinct;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionTuple;
import org.apache.beam.sdk.values.Row;

/** The schema transforms that compare these fields of rows, each with its model. */
record Groupings(Table input, List<String> keys, String step, Dice dice) {
  private enum JoinKind {
    INNER,
    LEFT,
    RIGHT,
    FULL,
    INNER_BROADCAST,
    LEFT_BROADCAST
  }

  /** The rows of one key in two tables. */
  private record Match(List<Object> key, List<List<Object>> left, List<List<Object>> right) {}

  Table group() {
    return perKey(input.rows().apply(step, Group.byFieldNames(keys)), rows -> rows);
  }

  Table count() {
    return perKey(
        input
            .rows()
            .apply(
                step,
                Group.<Row>byFieldNames(keys)
                    .aggregateField("*", Count.combineFn(), Field.of("n", FieldType.INT64))),
        rows -> List.of((long) rows.size()));
  }

  Table distinct() {
    List<String> all = input.schema().getFieldNames();
    if (!Rows.canBeKey(FieldType.row(input.schema()))) {
      return group();
    }
    return new Table(
        input.rows().apply(step, Distinct.create()).setRowSchema(input.schema()),
        input.groups(all).values().stream().map(rows -> rows.get(0)).toList());
  }

  Table coGroup() {
    Table other = other();
    PCollection<Row> output =
        PCollectionTuple.of("a", input.rows(), "b", other.rows())
            .apply(
                step,
                CoGroup.join("a", CoGroup.By.fieldNames(keys.toArray(String[]::new)))
                    .join("b", CoGroup.By.fieldNames(keysOf(other).toArray(String[]::new))));
    return new Table(
        output,
        matches(other).stream()
            .map(match -> List.<Object>of(match.key(), match.left(), match.right()))
            .toList());
  }

  Table join() {
    Table other = other();
    JoinKind kind = dice.noted("join", dice.among(JoinKind.values()));
    Join.Impl<Row, Row> join =
        switch (kind) {
          case INNER -> Join.innerJoin(other.rows());
          case LEFT -> Join.leftOuterJoin(other.rows());
          case RIGHT -> Join.rightOuterJoin(other.rows());
          case FULL -> Join.fullOuterJoin(other.rows());
          case INNER_BROADCAST -> Join.innerBroadcastJoin(other.rows());
          case LEFT_BROADCAST -> Join.leftOuterBroadcastJoin(other.rows());
        };
    boolean keepsLeft = kind == JoinKind.FULL || kind.name().startsWith("LEFT");
    boolean keepsRight = kind == JoinKind.FULL || kind == JoinKind.RIGHT;
    List<List<Object>> pairs = new ArrayList<>();
    for (Match match : matches(other)) {
      for (List<Object> left : padded(match.left(), keepsRight)) {
        padded(match.right(), keepsLeft).forEach(right -> pairs.add(Arrays.asList(left, right)));
      }
    }
    Join.FieldsEqual.Impl on =
        Join.FieldsEqual.left(keys.toArray(String[]::new))
            .right(keysOf(other).toArray(String[]::new));
    return new Table(input.rows().apply(step, join.on(on)), pairs);
  }

  private static List<List<Object>> padded(List<List<Object>> rows, boolean outer) {
    return rows.isEmpty() && outer ? Collections.singletonList(null) : rows;
  }

  /** A table that starts with the keys' types, under other names. */
  private Table other() {
    Schema schema =
        Schema.builder()
            .addFields(Rows.renamed(input.fieldsOf(keys), step).getFields())
            .addInt32Field("extra")
            .build();
    return Table.random(input.rows().getPipeline(), "Other" + step, schema, dice);
  }

  private List<String> keysOf(Table other) {
    return other.schema().getFieldNames().subList(0, keys.size());
  }

  private List<Match> matches(Table other) {
    Map<String, List<List<Object>>> lefts = input.groups(keys);
    Map<String, List<List<Object>>> rights = other.groups(keysOf(other));
    Set<String> all = new LinkedHashSet<>(lefts.keySet());
    all.addAll(rights.keySet());
    List<Match> matches = new ArrayList<>();
    for (String key : all) {
      List<List<Object>> left = lefts.getOrDefault(key, List.of());
      List<List<Object>> right = rights.getOrDefault(key, List.of());
      List<Object> values =
          left.isEmpty() ? other.pick(right.get(0), keysOf(other)) : input.pick(left.get(0), keys);
      matches.add(new Match(values, left, right));
    }
    return matches;
  }

  private Table perKey(PCollection<Row> output, Function<List<List<Object>>, Object> value) {
    return new Table(
        output,
        input.groups(keys).values().stream()
            .map(rows -> List.of(input.pick(rows.get(0), keys), value.apply(rows)))
            .toList());
  }
}
