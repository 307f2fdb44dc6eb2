package io.streamsbeam.sql.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.plan.RelOptUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.Join;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.JoinRelType;

/** In SQL a NULL equals nothing, but Beam's joins match it with NULL. */
final class NullKeys {
  private NullKeys() {}

  /** The inputs, without such rows on a side whose unmatched rows the join drops anyway. */
  static PCollectionList<Row> dropped(String name, Join join, PCollectionList<Row> inputs) {
    JoinRelType type = join.getJoinType();
    if (type == JoinRelType.FULL || inputs.size() != 2) {
      return inputs;
    }
    List<List<Integer>> keys = List.of(new ArrayList<>(), new ArrayList<>());
    List<Boolean> byEquals = new ArrayList<>();
    RelOptUtil.splitJoinCondition(
        join.getLeft(), join.getRight(), join.getCondition(), keys.get(0), keys.get(1), byEquals);
    int side = type == JoinRelType.RIGHT ? 0 : 1;
    int[] columns =
        IntStream.range(0, byEquals.size())
            .filter(byEquals::get)
            .map(keys.get(side)::get)
            .toArray();
    List<PCollection<Row>> sides = new ArrayList<>(inputs.getAll());
    sides.set(side, sides.get(side).apply(name + " keys", Filter.by(row -> hasAll(columns, row))));
    return PCollectionList.of(sides);
  }

  private static boolean hasAll(int[] columns, Row row) {
    for (int column : columns) {
      if (row.getValue(column) == null) {
        return false;
      }
    }
    return true;
  }
}
