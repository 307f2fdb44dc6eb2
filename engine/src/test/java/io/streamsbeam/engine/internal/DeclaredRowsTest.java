package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.schemas.JavaFieldSchema;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.FieldType;
import org.apache.beam.sdk.schemas.annotations.DefaultSchema;
import org.apache.beam.sdk.schemas.logicaltypes.EnumerationType;
import org.apache.beam.sdk.schemas.logicaltypes.FixedBytes;
import org.apache.beam.sdk.schemas.logicaltypes.FixedPrecisionNumeric;
import org.apache.beam.sdk.schemas.logicaltypes.NanosDuration;
import org.apache.beam.sdk.schemas.logicaltypes.NanosInstant;
import org.apache.beam.sdk.schemas.logicaltypes.OneOfType;
import org.apache.beam.sdk.schemas.logicaltypes.PassThroughLogicalType;
import org.apache.beam.sdk.schemas.logicaltypes.SqlTypes;
import org.apache.beam.sdk.schemas.logicaltypes.VariableString;
import org.apache.beam.sdk.schemas.transforms.Convert;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Impulse;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TimestampedValue;
import org.joda.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DeclaredRowsTest {
  private static final Schema OWN = Schema.builder().addStringField("a").build();
  private static final Schema DECLARED = Schema.builder().addStringField("shop").build();
  private static final Row ROW = Row.withSchema(OWN).addValue("north").build();

  @TempDir Path folder;

  /** Has no {@code equals}. */
  @DefaultSchema(JavaFieldSchema.class)
  public static class Shop {
    public String shop = "north";
  }

  private static final class Sku extends PassThroughLogicalType<String> {
    Sku() {
      super("example:sku", FieldType.STRING, "", FieldType.STRING);
    }
  }

  /** What a reader sees of the value, which a DoFn puts out into a collection with this coder. */
  private <T> List<String> seen(
      Coder<T> coder, SerializableFunction<Void, T> value, SerializableFunction<T, String> text) {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline();
    jobs.gather(
        pipeline.apply(Impulse.create()).apply(ParDo.of(new Make<>(value))).setCoder(coder), text);
    return jobs.run(pipeline, Jobs.FAST);
  }

  private static final class Make<T> extends DoFn<byte[], T> {
    private final SerializableFunction<Void, T> value;

    Make(SerializableFunction<Void, T> value) {
      this.value = value;
    }

    @ProcessElement
    public void process(OutputReceiver<T> out) {
      out.output(value.apply(null));
    }
  }

  @Test
  void rowsWithinRowsListsAndMapsGetTheirDeclaredNames() {
    FieldType row = FieldType.row(DECLARED);
    Schema outer =
        Schema.builder()
            .addField("one", row)
            .addNullableField("none", row)
            .addArrayField("list", row)
            .addMapField("map", FieldType.STRING, row)
            .build();

    assertThat(
            seen(
                RowCoder.of(outer),
                unused ->
                    Row.withSchema(outer).attachValues(ROW, null, List.of(ROW), Map.of("k", ROW)),
                all ->
                    all.getRow("one").getString("shop")
                        + all.getRow("none")
                        + all.<Row>getArray("list").iterator().next().getString("shop")
                        + all.<String, Row>getMap("map").get("k").getString("shop")))
        .containsExactly("northnullnorthnorth");
  }

  @Test
  void rowsWithinOtherValuesGetTheirDeclaredNames() {
    Coder<Row> rows = RowCoder.of(DECLARED);
    Iterable<Row> noCollection = (Iterable<Row> & Serializable) () -> List.of(ROW).iterator();

    assertThat(
            seen(
                KvCoder.of(NullableCoder.of(rows), IterableCoder.of(rows)),
                unused -> KV.of(ROW, noCollection),
                pair ->
                    pair.getKey().getString("shop")
                        + pair.getValue().iterator().next().getString("shop")))
        .containsExactly("northnorth");
    assertThat(
            seen(
                TimestampedValue.TimestampedValueCoder.of(rows),
                unused -> TimestampedValue.of(ROW, Instant.EPOCH),
                timed -> timed.getValue().getString("shop")))
        .containsExactly("north");
  }

  @Test
  void aRowWithOtherFieldsThanDeclaredFailsTheJob() {
    Schema wider = Schema.builder().addStringField("shop").addInt32Field("size").build();

    assertThatThrownBy(() -> seen(RowCoder.of(wider), unused -> ROW, Row::toString))
        .hasRootCauseMessage("A row has the fields [a], but its collection declares [shop, size]");
  }

  @Test
  void aRowMadeOfAPojoComparesByItsValues() {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline();
    jobs.gather(
        pipeline.apply(Create.of(new Shop())).apply(Convert.toRows()),
        row ->
            ""
                + new HashSet<>(List.of(row, Row.withSchema(DECLARED).addValue("north").build()))
                    .size());

    assertThat(jobs.run(pipeline, Jobs.FAST)).containsExactly("1");
  }

  static Stream<FieldType> types() {
    return Stream.concat(
        Stream.of(
            FieldType.DATETIME,
            FieldType.DECIMAL,
            FieldType.iterable(FieldType.BYTES),
            FieldType.map(FieldType.STRING, FieldType.INT16.withNullable(true))),
        Stream.<Schema.LogicalType<?, ?>>of(
                EnumerationType.create("a", "b"),
                OneOfType.create(Schema.Field.of("x", FieldType.INT32)),
                FixedBytes.of(3),
                VariableString.of(4),
                FixedPrecisionNumeric.of(5, 2),
                new NanosInstant(),
                new NanosDuration(),
                SqlTypes.DATE,
                SqlTypes.TIME,
                SqlTypes.DATETIME,
                SqlTypes.TIMESTAMP,
                SqlTypes.UUID,
                new Sku())
            .map(FieldType::logicalType));
  }

  /** The engine knows a schema only from the pipeline's portable form, which must not show. */
  @ParameterizedTest
  @MethodSource("types")
  void theDeclaredSchemaIsTheOneThatTheApplicationGave(FieldType type) {
    Schema declared =
        Schema.builder()
            .addField(Schema.Field.nullable("value", type).withDescription("What it is"))
            .build();
    Schema own = Schema.builder().addNullableField("other", type).build();

    assertThat(
            seen(
                RowCoder.of(declared),
                unused -> Row.nullRow(own),
                row -> "" + row.getSchema().equals(declared)))
        .containsExactly("true");
  }
}
