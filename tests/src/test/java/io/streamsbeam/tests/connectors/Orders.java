package io.streamsbeam.tests.connectors;

import static org.apache.beam.sdk.values.TypeDescriptors.strings;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.extensions.avro.coders.AvroCoder;
import org.apache.beam.sdk.extensions.avro.io.AvroIO;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.schemas.JavaFieldSchema;
import org.apache.beam.sdk.schemas.annotations.DefaultSchema;
import org.apache.beam.sdk.schemas.transforms.Filter;
import org.apache.beam.sdk.schemas.transforms.Group;
import org.apache.beam.sdk.schemas.transforms.Join;
import org.apache.beam.sdk.schemas.transforms.Select;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.GroupIntoBatches;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.apache.beam.sdk.values.TypeDescriptors;

/** An application that writes orders to Avro files or, with {@code --report}, sums them up. */
public final class Orders {
  static final int COUNT = 3_000;
  static final int BATCH = 64;
  static final int LEAST_AMOUNT = 100;
  static final List<String> SHOPS = List.of("north", "south", "east");

  private static final Schema ORDER =
      SchemaBuilder.record("Order").fields().requiredInt("shop").requiredLong("amount").endRecord();

  /** The application's options. */
  public interface Options extends PipelineOptions {
    String getFolder();

    void setFolder(String folder);

    boolean getReport();

    void setReport(boolean report);
  }

  /** A row of the table that the orders are joined with. */
  @DefaultSchema(JavaFieldSchema.class)
  public static final class Shop {
    public int shop;
    public String name;
  }

  private Orders() {}

  public static void main(String[] args) {
    Options options = PipelineOptionsFactory.fromArgs(args).as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    if (options.getReport()) {
      report(pipeline, options.getFolder());
    } else {
      pipeline
          .apply(GenerateSequence.from(0).to(COUNT))
          .apply(MapElements.into(TypeDescriptor.of(GenericRecord.class)).via(Orders::order))
          .setCoder(AvroCoder.of(ORDER))
          .apply(AvroIO.writeGenericRecords(ORDER).to(options.getFolder() + "/orders"));
    }
    pipeline.run().waitUntilFinish();
  }

  private static void report(Pipeline pipeline, String folder) {
    PCollection<GenericRecord> orders =
        pipeline.apply(
            AvroIO.readGenericRecords(ORDER).from(folder + "/orders*").withBeamSchemas(true));
    PCollection<Shop> shops =
        pipeline.apply(Create.of(IntStream.range(0, SHOPS.size()).mapToObj(Orders::shop).toList()));

    orders
        .apply(
            Filter.<GenericRecord>create().whereFieldName("amount", (Long a) -> a >= LEAST_AMOUNT))
        .apply(Join.<GenericRecord, Shop>innerJoin(shops).using("shop"))
        .apply(Select.fieldNames("rhs.name", "lhs.amount"))
        .apply(Group.<Row>byFieldNames("name").aggregateField("amount", Sum.ofLongs(), "total"))
        .apply("Columns", Select.fieldNames("key.name", "value.total"))
        .apply(
            "Totals",
            MapElements.into(strings())
                .via(row -> row.getString("name") + " " + row.getInt64("total")))
        .apply("WriteTotals", TextIO.write().to(folder + "/totals"));

    orders
        .apply(
            WithKeys.of((GenericRecord order) -> (Integer) order.get("shop"))
                .withKeyType(TypeDescriptors.integers()))
        .apply(GroupIntoBatches.ofSize(BATCH))
        .apply(
            "Batches",
            MapElements.into(strings())
                .via(
                    batch ->
                        SHOPS.get(batch.getKey())
                            + " "
                            + StreamSupport.stream(batch.getValue().spliterator(), false).count()))
        .apply("WriteBatches", TextIO.write().to(folder + "/batches"));
  }

  private static GenericRecord order(long n) {
    return new GenericRecordBuilder(ORDER)
        .set("shop", (int) (n % SHOPS.size()))
        .set("amount", n)
        .build();
  }

  private static Shop shop(int number) {
    Shop shop = new Shop();
    shop.shop = number;
    shop.name = SHOPS.get(number);
    return shop;
  }
}
