package io.streamsbeam.sql.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.apache.beam.sdk.extensions.sql.impl.rel.BeamRelNode;
import org.apache.beam.sdk.extensions.sql.meta.Table;
import org.jspecify.annotations.Nullable;

/**
 * An INSERT or a query, with the tables that it uses.
 *
 * @param target null for a query
 */
record PlannedStatement(
    ScriptStatement statement, BeamRelNode plan, List<Table> sources, @Nullable Table target) {
  private static final Set<String> FILE_TYPES = Set.of("text", "parquet", "avro");

  /** Whether this must not start before the earlier one has ended. Refuses what would lose rows. */
  boolean mustFollow(PlannedStatement earlier) {
    Table written = earlier.target;
    if (written == null || !isFiles(written)) {
      return overwritesSourceOf(earlier);
    }
    int line = earlier.statement.line();
    if (target != null && location(target).equals(location(written))) {
      throw statement.refusal(
          "This INSERT would replace the files that line %d writes. Join the two with UNION ALL."
              .formatted(line));
    }
    for (Table source : sources) {
      if (location(source).equals(location(written)) && !location(source).endsWith("/")) {
        throw statement.refusal(
            "Line %d writes files whose names only begin with the LOCATION of %s. To read them, declare a table whose LOCATION ends with %s."
                .formatted(
                    line, source.getName(), source.getType().equalsIgnoreCase("text") ? "*" : "/"));
      }
    }
    return sources.stream().anyMatch(source -> overlap(source, written))
        || overwritesSourceOf(earlier);
  }

  private boolean overwritesSourceOf(PlannedStatement earlier) {
    Table written = target;
    return written != null && earlier.sources.stream().anyMatch(source -> overlap(source, written));
  }

  /** A LOCATION that is written is a prefix, and one that is read may be a glob. */
  private static boolean overlap(Table read, Table written) {
    if (!isFiles(read) || !isFiles(written)) {
      return false;
    }
    String pattern = location(read).endsWith("/") ? location(read) + "*" : location(read);
    String fixed = pattern.split("[*?\\[{]", 2)[0];
    String prefix = location(written);
    if (fixed.startsWith(prefix)) {
      return true;
    }
    // Only ** or a further folder in the glob reaches into a folder below.
    return !fixed.equals(pattern)
        && prefix.startsWith(fixed)
        && (prefix.indexOf('/', fixed.length()) < 0
            || pattern.contains("**")
            || pattern.indexOf('/', fixed.length()) >= 0);
  }

  private static boolean isFiles(Table table) {
    return FILE_TYPES.contains(table.getType().toLowerCase(Locale.ROOT));
  }

  private static String location(Table table) {
    String given = Objects.requireNonNullElse(table.getLocation(), table.getName());
    return given.contains("://") || !isFiles(table)
        ? given
        : Path.of(given).toAbsolutePath().normalize() + (given.endsWith("/") ? "/" : "");
  }
}
