package io.streamsbeam.sql.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.extensions.sql.impl.rel.BeamRelNode;
import org.apache.beam.sdk.extensions.sql.impl.rel.BeamSqlRelUtils;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.RelNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.Aggregate;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.Join;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.TableScan;

/**
 * Adds plans to a pipeline. Beam would name the steps after its planner's counter, so that no step
 * of a changed script would find its state in an update.
 */
final class NamedSteps {
  private final Pipeline pipeline;
  private final Map<String, Integer> uses = new HashMap<>();
  private final Map<Integer, PCollection<Row>> outputs = new HashMap<>();

  NamedSteps(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  /** The steps' names begin with that of the statement. */
  PCollection<Row> add(String statement, BeamRelNode node) {
    PCollection<Row> output = outputs.get(node.getId());
    if (output == null) {
      PCollectionList<Row> inputs = PCollectionList.empty(pipeline);
      for (RelNode input : node.getPCollectionInputs()) {
        inputs = inputs.and(add(statement, BeamSqlRelUtils.getBeamRelInput(input)));
      }
      String name = statement + "/" + describe(node);
      int use = uses.merge(name, 1, Integer::sum);
      String unique = use == 1 ? name : name + " " + use;
      output =
          node instanceof Join join
              ? NullKeys.around(unique, join, inputs, node.buildPTransform(null))
              : inputs.apply(unique, node.buildPTransform(null));
      outputs.put(node.getId(), output);
    }
    return output;
  }

  /** An aggregation of other functions or groups has another name, and so takes over no state. */
  private static String describe(RelNode node) {
    if (node instanceof TableScan scan) {
      List<String> table = scan.getTable().getQualifiedName();
      return "Read " + table.get(table.size() - 1);
    } else if (node instanceof Aggregate aggregate) {
      List<String> fields = aggregate.getInput().getRowType().getFieldNames();
      Stream<String> functions =
          aggregate.getAggCallList().stream()
              .map(call -> call.getAggregation().getName() + names(call.getArgList(), fields));
      return Stream.concat(
              Stream.of("Group" + names(aggregate.getGroupSet().asList(), fields)), functions)
          .collect(Collectors.joining(" "));
    }
    return node.getClass().getSimpleName().replaceAll("^Beam|Rel$", "").replace("IOSink", "Write");
  }

  private static String names(List<Integer> columns, List<String> fields) {
    return columns.stream().map(fields::get).collect(Collectors.joining(" ", "(", ")"));
  }
}
