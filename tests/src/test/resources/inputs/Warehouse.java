package org.example;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.io.csv.CsvIO;
import org.apache.beam.sdk.io.jdbc.JdbcIO;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.commons.csv.CSVFormat;
import org.apache.beam.sdk.values.Row;

/** Exports a table to S3, and imports it again. */
public class Warehouse {
  public interface Options extends PipelineOptions {
    String getDatabase();

    void setDatabase(String url);
  }

  public static void main(String[] arguments) {
    Options options = PipelineOptionsFactory.fromArgs(arguments).as(Options.class);
    var database =
        JdbcIO.DataSourceConfiguration.create("org.postgresql.Driver", options.getDatabase());

    Schema schema = Schema.builder().addInt32Field("n").addStringField("shop").build();

Pipeline export = Pipeline.create(options);
    export
        .apply(JdbcIO.<Row>read().withDataSourceConfiguration(database).withQuery("TABLE orders").withRowMapper(found -> Row.withSchema(schema).addValues(found.getInt(1), found.getString(2)).build()).withCoder(RowCoder.of(schema))).setRowSchema(schema)
        .apply(
            CsvIO.writeRows("s3://shop/orders", CSVFormat.DEFAULT.withHeader("n", "shop"))
                .withSuffix(".csv")
                .withNumShards(1));
    export.run().waitUntilFinish();

    
    Pipeline restore = Pipeline.create(options);
    restore
        .apply(TextIO.read().from("s3://shop/orders*"))
        .apply(CsvIO.parseRows(schema, CSVFormat.DEFAULT.withHeader("n", "shop").withAllowDuplicateHeaderNames(false)))
        .getOutput()
        .apply(JdbcIO.<Row>write().withDataSourceConfiguration(database).withTable("copied"));
    restore.run();
  }
}
