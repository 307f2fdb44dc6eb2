package io.streamsbeam.sql.internal;

import java.util.Collection;
import java.util.List;
import java.util.stream.StreamSupport;
import org.apache.beam.sdk.extensions.sql.impl.CalciteQueryPlanner;
import org.apache.beam.sdk.extensions.sql.impl.JdbcConnection;
import org.apache.beam.sdk.extensions.sql.impl.QueryPlanner;
import org.apache.beam.sdk.extensions.sql.impl.SqlConversionException;
import org.apache.beam.sdk.extensions.sql.impl.rel.BeamCalcRel;
import org.apache.beam.sdk.extensions.sql.impl.rel.BeamRelNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.TableModify;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.rules.CoreRules;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexBuilder;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexProgram;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.parser.SqlParseException;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.tools.Frameworks;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.tools.Planner;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.tools.RuleSet;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.tools.RuleSets;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.tools.ValidationException;

/**
 * Beam's planner, whose queries then have the columns that they select. Beam's own result loses
 * some names after AS, and keeps the columns that only ORDER BY names.
 */
public final class SelectedColumns extends CalciteQueryPlanner {
  /** Beam finds this by its name. */
  @SuppressWarnings("HidingField")
  public static final QueryPlanner.Factory FACTORY =
      (connection, rules) ->
          new SelectedColumns(connection, rules.stream().map(SelectedColumns::sound).toList());

  private final Planner validator;

  private SelectedColumns(JdbcConnection connection, Collection<RuleSet> rules) {
    super(connection, rules);
    validator = Frameworks.getPlanner(defaultConfig(connection, rules));
  }

  /** Without the rule that drops columns before INTERSECT ALL and EXCEPT ALL have compared them. */
  private static RuleSet sound(RuleSet rules) {
    return RuleSets.ofList(
        StreamSupport.stream(rules.spliterator(), false)
            .filter(rule -> !rule.equals(CoreRules.PROJECT_SET_OP_TRANSPOSE))
            .toList());
  }

  @Override
  public BeamRelNode convertToBeamRel(String statement, QueryParameters parameters) {
    BeamRelNode plan = super.convertToBeamRel(statement, parameters);
    if (plan instanceof TableModify) {
      return plan;
    }
    List<String> names = selectedBy(statement);
    if (names.equals(plan.getRowType().getFieldNames())) {
      return plan;
    }
    RexBuilder expressions = plan.getCluster().getRexBuilder();
    List<? extends RexNode> columns =
        expressions.identityProjects(plan.getRowType()).subList(0, names.size());
    return new BeamCalcRel(
        plan.getCluster(),
        plan.getTraitSet(),
        plan,
        RexProgram.create(plan.getRowType(), columns, null, names, expressions));
  }

  private List<String> selectedBy(String query) {
    try {
      return SqlValidatorUtil.uniquify(
          validator.validateAndGetType(validator.parse(query)).getValue().getFieldNames(), true);
    } catch (SqlParseException | ValidationException e) {
      throw new SqlConversionException("The query's columns cannot be named.", e);
    } finally {
      validator.close();
    }
  }
}
