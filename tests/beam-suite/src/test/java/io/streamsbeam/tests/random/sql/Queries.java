package io.streamsbeam.tests.random.sql;

import static io.streamsbeam.tests.random.sql.Relation.names;
import static java.util.stream.Collectors.joining;

import io.streamsbeam.tests.random.Dice;
import io.streamsbeam.tests.random.sql.Relation.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Draws queries, and the tables that they read. tests/README.md lists the shapes left out. */
final class Queries {
  private final Dice dice;
  private final Tables tables;
  private int names;

  Queries(Dice dice, Tables tables) {
    this.dice = dice;
    this.tables = tables;
  }

  Relation query() {
    int depth = dice.between(1, 3);
    return dice.oneIn(6) ? bagOperation(any(depth - 1)) : any(depth);
  }

  private Relation any(int depth) {
    if (depth == 0) {
      return table(Stream.generate(this::type).limit(dice.between(2, 3)).toList());
    }
    Relation input = any(depth - 1);
    return switch (dice.between(0, 11)) {
      case 0, 1, 2, 3 -> join(input);
      case 4, 5 -> setOperation(input);
      case 6, 7, 8 -> aggregate(input);
      case 9 -> project(input, "DISTINCT ");
      case 10 -> semiJoin(input);
      default -> compute(input);
    };
  }

  private Relation join(Relation input) {
    List<Column> keys = dice.some(2, input.columns());
    Relation other = partner(Stream.concat(types(keys).stream(), Stream.of(type())).toList());
    boolean nullsOnTheLeft = dice.oneIn(2);
    Relation left = nullsOnTheLeft ? input : withoutNulls(input, keys);
    Relation right =
        nullsOnTheLeft ? withoutNulls(other, other.columns().subList(0, keys.size())) : other;
    List<String> equalities = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      equalities.add(keys.get(i).name() + " = " + right.columns().get(i).name());
    }
    String on = String.join(" AND ", equalities);
    List<Column> columns =
        dice.some(4, Stream.concat(left.columns().stream(), right.columns().stream()).toList());
    String kind = dice.among("INNER", "LEFT", "RIGHT", "FULL");
    String form = "SELECT " + names(columns) + " FROM (%1$s) l KIND JOIN (%2$s) r ON " + on;
    String text = form.replace("KIND", kind);
    if (!kind.equals("FULL")) {
      return Relation.of(columns, text, left, right);
    }
    String rightAlone =
        columns.stream()
            .map(column -> right.columns().contains(column) ? column.name() : "NULL")
            .collect(joining(", ", "SELECT ", " FROM (%2$s) r WHERE NOT EXISTS"));
    String forH2 =
        form.replace("KIND", "LEFT")
            + (" UNION ALL " + rightAlone + " (SELECT 1 FROM (%1$s) l WHERE " + on + ")");
    return Relation.of(columns, text, forH2, left, right);
  }

  private Relation semiJoin(Relation left) {
    Column key = dice.among(left.columns());
    Relation partner = partner(List.of(key.type()));
    Relation right = withoutNulls(partner, partner.columns());
    String other = right.columns().get(0).name();
    String condition =
        dice.oneIn(2)
            ? key.name() + " IN (%s)"
            : dice.among("", "NOT ")
                + ("EXISTS (SELECT 1 FROM (%s) r WHERE " + other + " = " + key.name() + ")");
    return Relation.of(left.columns(), "SELECT * FROM (%s) l WHERE " + condition, left, right);
  }

  /** Beam joins a null key to a null key, so only one side may have any. */
  private static Relation withoutNulls(Relation input, List<Column> keys) {
    String present =
        keys.stream().map(key -> key.name() + " IS NOT NULL").collect(joining(" AND "));
    return Relation.of(input.columns(), "SELECT * FROM (%s) t WHERE " + present, input);
  }

  private Relation setOperation(Relation input) {
    Relation left = project(input, "");
    String text = "(%s) " + dice.among("UNION", "UNION ALL", "INTERSECT", "EXCEPT") + " (%s)";
    return Relation.of(left.columns(), text, left, partner(types(left.columns())));
  }

  /** Only ever the last operator: Beam's planner would move a projection to before it. */
  private Relation bagOperation(Relation input) {
    Relation left = project(input, "");
    List<Column> columns = left.columns();
    Relation right = partner(types(columns));
    String operator = dice.among("INTERSECT", "EXCEPT");
    String text = "(%s) " + operator + " ALL (%s)";
    // Once the copies of a row are numbered, the bags are sets.
    String numbered = "SELECT NAMES, ROW_NUMBER() OVER (PARTITION BY NAMES) AS n FROM (%s) t";
    String forH2 =
        "SELECT %s FROM (%s %s %s) t"
            .formatted(
                names(columns),
                numbered.replace("NAMES", names(columns)),
                operator,
                numbered.replace("NAMES", names(right.columns())));
    return Relation.of(columns, text, forH2, left, right);
  }

  private Relation aggregate(Relation input) {
    List<Column> keys = dice.oneIn(5) ? List.of() : dice.some(2, input.columns());
    List<Column> columns = new ArrayList<>(keys);
    List<String> items = new ArrayList<>(keys.stream().map(Column::name).toList());
    for (int left = dice.between(1, 3); left > 0; left--) {
      Column of = dice.among(input.columns());
      boolean number = of.type() == SqlType.INTEGER || of.type() == SqlType.BIGINT;
      String function = dice.among("COUNT", "MIN", "MAX", number ? "SUM" : "COUNT");
      boolean count = function.equals("COUNT");
      Column result = column(count ? SqlType.BIGINT : of.type());
      columns.add(result);
      items.add(
          "%s(%s) AS %s"
              .formatted(function, count && dice.oneIn(2) ? "*" : of.name(), result.name()));
    }
    return Relation.of(
        columns,
        ("SELECT " + String.join(", ", items) + " FROM (%s) t")
            + (keys.isEmpty() ? "" : " GROUP BY " + names(keys))
            + (dice.oneIn(4) ? " HAVING COUNT(*) > 1" : ""),
        input);
  }

  private Relation project(Relation input, String quantifier) {
    List<Column> columns = dice.some(2, input.columns());
    return Relation.of(columns, "SELECT " + quantifier + names(columns) + " FROM (%s) t", input);
  }

  /** Filters the rows, and gives each column a new name and perhaps a new value. */
  private Relation compute(Relation input) {
    List<Column> columns = new ArrayList<>();
    List<String> items = new ArrayList<>();
    for (Column old : input.columns()) {
      Column column = column(old.type());
      columns.add(column);
      String value =
          switch (dice.between(0, 3)) {
            case 0 -> "COALESCE(%s, %s)".formatted(old.name(), literal(old));
            case 1 -> "CASE WHEN %s THEN %s END".formatted(condition(old), old.name());
            default -> old.name();
          };
      items.add(value + " AS " + column.name());
    }
    String where = dice.oneIn(2) ? "" : " WHERE " + condition(dice.among(input.columns()));
    return Relation.of(
        columns, "SELECT " + String.join(", ", items) + " FROM (%s) t" + where, input);
  }

  /** On one column: Beam would move one on two into the join below, and then refuse that join. */
  private String condition(Column column) {
    return switch (dice.between(0, 4)) {
      case 0 -> column.name() + dice.among(" IS NULL", " IS NOT NULL", " IS NOT NULL");
      case 1 -> "(" + condition(column) + " OR " + condition(column) + ")";
      default -> column.name() + dice.among(" = ", " <> ", " <> ") + literal(column);
    };
  }

  /** The second input of an operator: other names, and these types. */
  private Relation partner(List<SqlType> types) {
    Relation table = table(types);
    return dice.oneIn(3) ? compute(table) : table;
  }

  private Relation table(List<SqlType> types) {
    return tables.add("t" + names++, types.stream().map(this::column).toList());
  }

  private Column column(SqlType type) {
    return new Column("c" + names++, type);
  }

  private SqlType type() {
    return dice.oneIn(3) ? SqlType.INTEGER : dice.among(SqlType.values());
  }

  private String literal(Column column) {
    return column.type().literal(dice.among(column.type().values));
  }

  private static List<SqlType> types(List<Column> columns) {
    return columns.stream().map(Column::type).toList();
  }
}
