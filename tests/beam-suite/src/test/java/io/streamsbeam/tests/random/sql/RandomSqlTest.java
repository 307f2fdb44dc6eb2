package io.streamsbeam.tests.random.sql;

import io.streamsbeam.tests.random.Dice;
import io.streamsbeam.tests.random.Observations;
import io.streamsbeam.tests.random.Runs;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.extensions.sql.SqlTransform;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded queries in Beam SQL give the rows that H2 gives. */
@Timeout(value = 3, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
final class RandomSqlTest {
  static LongStream seeds() {
    return Runs.seeds(12);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aQueryGivesTheRowsOfH2(long seed, @TempDir Path folder) {
    Runs.compareWithModel(seed, folder, RandomSqlTest::build);
  }

  private static List<String> build(Pipeline pipeline, Dice dice) {
    Tables tables = new Tables(pipeline, dice);
    Relation query = new Queries(dice, tables).query();
    PCollection<Row> answer =
        tables
            .collections()
            .apply(Runs.stepName(0), SqlTransform.query(dice.noted("query", query.forBeam())));
    Observations.recordLines(
        answer.apply(
            MapElements.into(TypeDescriptors.strings())
                .via(row -> line(row.getSchema(), row.getValues()))));
    return tables.askH2(query).stream().map(values -> line(answer.getSchema(), values)).toList();
  }

  private static String line(Schema schema, List<?> values) {
    return schema.getFieldNames() + " = " + values;
  }
}
