package io.streamsbeam.sql.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.apache.beam.sdk.extensions.sql.impl.BeamSqlEnv;
import org.apache.beam.sdk.extensions.sql.impl.rel.BeamRelNode;
import org.apache.beam.sdk.extensions.sql.meta.Table;
import org.apache.beam.sdk.extensions.sql.meta.catalog.CatalogManager;
import org.apache.beam.sdk.extensions.sql.meta.catalog.InMemoryCatalogManager;
import org.apache.beam.sdk.extensions.sql.meta.provider.TableProvider;
import org.apache.beam.sdk.extensions.sql.meta.provider.text.TextTableProvider;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.plan.RelOptTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.RelNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.TableModify;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.TableScan;

/** Has Beam SQL carry out a script's definitions, and plan its other statements. */
final class ScriptPlanner {
  private final CatalogManager catalogs = new InMemoryCatalogManager();
  private final BeamSqlEnv beam;

  ScriptPlanner(PipelineOptions options) {
    Iterator<TableProvider> providers = ServiceLoader.load(TableProvider.class).iterator();
    while (true) {
      try {
        if (!providers.hasNext()) {
          break;
        }
        TableProvider provider = providers.next();
        catalogs.registerTableProvider(
            provider instanceof TextTableProvider ? new TextTables() : provider);
      } catch (ServiceConfigurationError | NoClassDefFoundError withoutItsConnector) {
        // Beam lists every provider, also those whose libraries are not here.
      }
    }
    beam =
        BeamSqlEnv.builder(catalogs)
            .setPipelineOptions(options)
            .setQueryPlannerClassName(SelectedColumns.class.getName())
            .autoLoadUserDefinedFunctions()
            .build();
  }

  /** Empty for a definition. */
  Optional<PlannedStatement> plan(ScriptStatement statement) {
    if (statement.startsWith("SET|RESET|ALTER\\s+(SESSION|SYSTEM)")) {
      throw statement.refusal("Give pipeline options on the command line, as --name=value.");
    }
    if (statement.startsWith("UPDATE|DELETE|MERGE|UPSERT|EXPLAIN")) {
      throw statement.refusal(
          "A script takes definitions, INSERT and SELECT. For the plan, use 'streams-beam graph'.");
    }
    try {
      if (beam.isDdl(statement.text())) {
        beam.executeDdl(statement.text());
        return Optional.empty();
      }
      BeamRelNode plan = beam.parseQuery(statement.text());
      List<Table> sources = new ArrayList<>();
      addSources(plan, sources);
      return Optional.of(
          new PlannedStatement(
              statement,
              plan,
              sources,
              plan instanceof TableModify insert ? declared(insert.getTable()) : null));
    } catch (RuntimeException | AssertionError | LinkageError e) {
      throw statement.refusal(e);
    }
  }

  private void addSources(RelNode node, List<Table> sources) {
    if (node instanceof TableScan scan) {
      sources.add(declared(scan.getTable()));
    }
    node.getInputs().forEach(input -> addSources(input, sources));
  }

  /** The name ends with those of the catalog, the database and the table. */
  private Table declared(RelOptTable table) {
    List<String> name = table.getQualifiedName();
    int last = name.size() - 1;
    var catalog =
        last < 2
            ? catalogs.currentCatalog()
            : requireNonNull(catalogs.getCatalog(name.get(last - 2)));
    String database = last < 2 ? catalog.currentDatabase() : name.get(last - 1);
    return requireNonNull(catalog.metaStore(requireNonNull(database)).getTable(name.get(last)));
  }
}
