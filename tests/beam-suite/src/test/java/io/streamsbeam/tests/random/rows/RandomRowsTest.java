package io.streamsbeam.tests.random.rows;

import io.streamsbeam.tests.random.Dice;
import io.streamsbeam.tests.random.Runs;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.JavaFieldSchema;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.annotations.DefaultSchema;
import org.apache.beam.sdk.schemas.transforms.Convert;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Chains of schema transforms give a plain model's values, under the declared field names. */
@Timeout(value = 3, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
final class RandomRowsTest {
  private enum Kind {
    SELECT,
    SELECT_AS,
    SELECT_NESTED,
    DROP,
    ADD,
    RENAME,
    CAST,
    CONVERT,
    FILTER,
    GROUP,
    COUNT,
    DISTINCT,
    CO_GROUP,
    JOIN
  }

  @DefaultSchema(JavaFieldSchema.class)
  public static final class Order {
    public int number;
    public BigDecimal price;
    public Shop shop;
  }

  @DefaultSchema(JavaFieldSchema.class)
  public static final class Shop {
    public String name;
    public byte[] code;
  }

  static LongStream seeds() {
    return Runs.seeds(20);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void schemaTransformsGiveTheModelsRows(long seed, @TempDir Path folder) {
    Runs.compareWithModel(seed, folder, RandomRowsTest::build);
  }

  private static List<String> build(Pipeline pipeline, Dice dice) {
    Table table =
        dice.noted("from POJOs", dice.oneIn(6)) ? orders(pipeline, dice) : any(pipeline, dice);
    List<String> expected = new ArrayList<>(table.observe("Input"));
    for (int step = 0, steps = dice.between(1, 3); step < steps; step++) {
      String name = Runs.stepName(step);
      table = next(table, name, dice);
      expected.addAll(table.observe(name));
    }
    return expected;
  }

  private static Table any(Pipeline pipeline, Dice dice) {
    Schema schema = Rows.schema(dice, "f", dice.between(2, 4), 2);
    return Table.random(pipeline, "Input", dice.noted("schema", schema), dice);
  }

  private static Table orders(Pipeline pipeline, Dice dice) {
    Schema schema = new JavaFieldSchema().schemaFor(TypeDescriptor.of(Order.class));
    Table table = Table.random(pipeline, "Input", schema, dice);
    PCollection<Row> converted =
        table.rows().apply("ToOrders", Convert.fromRows(Order.class)).apply(Convert.toRows());
    return table.mapped(converted, row -> row);
  }

  private static Table next(Table table, String name, Dice dice) {
    Reshapings reshapings = new Reshapings(table, name, dice);
    List<String> keys =
        table.schema().getFields().stream()
            .filter(field -> Rows.canBeKey(field.getType()))
            .map(Schema.Field::getName)
            .toList();
    if (keys.isEmpty()) {
      dice.noted(name, Kind.ADD);
      return reshapings.add();
    }
    Kind kind = dice.noted(name, dice.oneIn(5) ? Kind.JOIN : dice.among(Kind.values()));
    Groupings groupings = new Groupings(table, dice.noted("keys", dice.some(2, keys)), name, dice);
    return switch (kind) {
      case SELECT -> reshapings.select();
      case SELECT_AS -> reshapings.selectAs();
      case SELECT_NESTED -> reshapings.selectNested();
      case DROP -> reshapings.drop();
      case ADD -> reshapings.add();
      case RENAME -> reshapings.rename();
      case CAST -> reshapings.cast();
      case CONVERT -> reshapings.convert();
      case FILTER -> reshapings.filter();
      case GROUP -> groupings.group();
      case COUNT -> groupings.count();
      case DISTINCT -> groupings.distinct();
      case CO_GROUP -> groupings.coGroup();
      case JOIN -> groupings.join();
    };
  }
}
