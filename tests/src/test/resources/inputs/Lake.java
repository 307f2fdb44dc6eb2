import java.nio.file.Path;
import java.util.Map;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.json.JsonIO;
import org.apache.beam.sdk.managed.Managed;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.values.Row;

/** Writes an Iceberg table, and exports it as JSON. */
public class Lake {
  public static void main(String[] arguments) {
    var options = PipelineOptionsFactory.fromArgs(arguments).create();
    Map<String, Object> table =
        Map.of("table", "shop.orders", "catalog_name", "local", "catalog_properties",
            Map.of("type", "hadoop", "warehouse", "file://" + Path.of("lake").toAbsolutePath()));
    Schema schema = Schema.builder().addInt64Field("n").addStringField("shop").build();

    Pipeline write = Pipeline.create(options);
    write
        .apply(Create.of(Row.withSchema(schema).addValues(1L, "a").build(), Row.withSchema(schema).addValues(2L, "b").build()).withRowSchema(schema))
        .apply(Managed.write(Managed.ICEBERG).withConfig(table));
    write.run().waitUntilFinish();

    Pipeline read = Pipeline.create(options);
    read.apply(Managed.read(Managed.ICEBERG).withConfig(table)).getSinglePCollection().apply(JsonIO.writeRows("orders"));
    read.run();
  }
}
