package io.streamsbeam.sql.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.plan.RelOptUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.Join;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.JoinRelType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexFieldAccess;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.jspecify.annotations.Nullable;

/** In SQL a NULL equals nothing, but Beam's joins match it with NULL. */
final class NullKeys {
  private NullKeys() {}

  /** Keeps one side's rows with a NULL key from the join. A full join gets them back, unmatched. */
  static PCollection<Row> around(
      String name,
      Join join,
      PCollectionList<Row> inputs,
      PTransform<PCollectionList<Row>, PCollection<Row>> joining) {
    if (inputs.size() != 2) {
      return inputs.apply(name, joining);
    }
    int side = join.getJoinType() == JoinRelType.RIGHT ? 0 : 1;
    List<List<Integer>> keys = keysOf(join, side);
    List<PCollection<Row>> sides = new ArrayList<>(inputs.getAll());
    sides.set(side, inputs.get(side).apply(name + " keys", Filter.by(row -> hasAll(keys, row))));
    PCollection<Row> joined = PCollectionList.of(sides).apply(name, joining);
    if (join.getJoinType() != JoinRelType.FULL) {
      return joined;
    }

    Schema schema = joined.getSchema();
    PCollection<Row> unmatched =
        inputs
            .get(side)
            .apply(name + " null keys", Filter.by(row -> !hasAll(keys, row)))
            .apply(
                name + " unmatched",
                MapElements.into(TypeDescriptors.rows()).via(row -> afterNulls(schema, row)))
            .setRowSchema(schema);
    return PCollectionList.of(joined).and(unmatched).apply(name + " all", Flatten.pCollections());
  }

  /** The way to each field of that side which the condition compares with {@code =}. */
  private static List<List<Integer>> keysOf(Join join, int side) {
    int leftColumns = join.getLeft().getRowType().getFieldCount();
    List<List<Integer>> keys = new ArrayList<>();
    for (RexNode term : RelOptUtil.conjunctions(join.getCondition())) {
      if (term.isA(SqlKind.EQUALS)) {
        for (RexNode operand : ((RexCall) term).getOperands()) {
          List<Integer> path = new ArrayList<>();
          RexNode part = operand;
          while (part instanceof RexFieldAccess access) {
            path.add(0, access.getField().getIndex());
            part = access.getReferenceExpr();
          }
          if (part instanceof RexInputRef column
              && (column.getIndex() < leftColumns) == (side == 0)) {
            path.add(0, column.getIndex() - side * leftColumns);
            keys.add(path);
          }
        }
      }
    }
    return keys;
  }

  private static boolean hasAll(List<List<Integer>> keys, Row row) {
    for (List<Integer> path : keys) {
      Object value = row;
      for (int field : path) {
        value = ((Row) value).getValue(field);
        if (value == null) {
          return false;
        }
      }
    }
    return true;
  }

  private static Row afterNulls(Schema joined, Row right) {
    List<@Nullable Object> values =
        new ArrayList<>(Collections.nCopies(joined.getFieldCount() - right.getFieldCount(), null));
    values.addAll(right.getValues());
    return Row.withSchema(joined).attachValues(values);
  }
}
