package io.streamsbeam.tests.promises;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.engine.internal.Outcome;
import io.streamsbeam.engine.internal.SavedState;
import io.streamsbeam.engine.internal.Savepoints;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.io.InvalidClassException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Key;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.beam.sdk.coders.BigEndianLongCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.SchemaCoder;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.MapState;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.Contextful;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.MapValues;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Requirements;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.Values;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Sessions;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A job with other code, options or widths takes over the state of one that has stopped. */
@SuppressWarnings("unused") // Beam reads declarations by reflection.
final class UpdateTest {
  private static final Schema ORDER =
      Schema.builder().addInt64Field("amount").addStringField("shop").build();
  private static final Schema NOTED_ORDER =
      Schema.builder()
          .addNullableField("note", Schema.FieldType.STRING)
          .addStringField("shop")
          .addInt64Field("amount")
          .build();

  @TempDir private Path folder;

  private final Partition[] partitions = {new Partition(), new Partition(), new Partition()};

  /** Sums each key's numbers, and reports that when the window ends. */
  private static class Total extends DoFn<KV<Long, Long>, Long> {
    @StateId("sum")
    final StateSpec<ValueState<Long>> sumSpec;

    Total(Coder<Long> coder) {
      sumSpec = StateSpecs.value(coder);
    }

    @ProcessElement
    public void process(@Element KV<Long, Long> pair, @StateId("sum") ValueState<Long> sum) {
      sum.write(Objects.requireNonNullElse(sum.read(), 0L) + pair.getValue());
    }

    @OnWindowExpiration
    public void report(@StateId("sum") ValueState<Long> sum, OutputReceiver<Long> out) {
      out.output(sum.read());
    }
  }

  private static final class OtherTotal extends Total {
    OtherTotal() {
      super(VarLongCoder.of());
    }
  }

  private static final class Count extends DoFn<KV<Long, Long>, Long> {
    @StateId("seen")
    final StateSpec<BagState<Long>> seenSpec = StateSpecs.bag();

    @ProcessElement
    public void process(@StateId("seen") BagState<Long> seen) {
      seen.add(1L);
    }

    @OnWindowExpiration
    public void report(@StateId("seen") BagState<Long> seen, OutputReceiver<Long> out) {
      out.output(StreamSupport.stream(seen.read().spliterator(), false).count());
    }
  }

  private Job job(String name, String... options) {
    return new Job(folder.resolve(name), options);
  }

  private PCollection<KV<Long, Long>> pairs(Job job, long windowMillis) {
    return job.pipeline()
        .apply("Read", QueueSource.read(partitions))
        .apply("Window", Window.into(FixedWindows.of(Duration.millis(windowMillis))))
        .apply("Key", Steps.keyModulo(10));
  }

  private Queue<Long> totals(Job job, String name, DoFn<KV<Long, Long>, Long> fn) {
    return Shared.contents(pairs(job, 1000).apply(name, ParDo.of(fn)));
  }

  /** Runs the job over the numbers below 30, and stops it. */
  private SavedState stopAfterFirstHalf(Job old, Map<String, String> names, boolean dropState) {
    IntStream.range(0, 3).forEach(i -> partitions[i].send(10L * i, 10L * i + 10));
    old.start().runUntil(() -> old.metric("Key", JobMetrics.PROCESSED) == 30);
    old.running().stop();
    assertThat(old.running().outcome().join().state()).isEqualTo(Outcome.State.STOPPED);
    return new SavedState(folder.resolve("old/checkpoints"), names, dropState, null);
  }

  private void runSecondHalf(Job next) {
    IntStream.range(0, 3).forEach(i -> partitions[i].send(30 + 10L * i, 40 + 10L * i).finish());
    next.start().endsAs(JobState.DONE);
    assertThat(Stream.of(partitions).mapToLong(each -> each.reads.get()).sum()).isEqualTo(60);
  }

  private static List<Long> sumsOfSixty() {
    return LongStream.range(0, 10).mapToObj(key -> 6 * key + 150).toList();
  }

  @ParameterizedTest
  @CsvSource({"1, 4", "3, 2", "5, 1"})
  void everyKindOfNodeKeepsItsStateAtAnotherWidthAndUnderAnotherName(int oldWidth, int newWidth) {
    try (Job old = job("old", "--parallelWidths=" + oldWidth);
        Job next = job("next", "--parallelWidths=" + newWidth, "--checkpointMillis=10")) {
      everyKind(old, "Total", new Total(VarLongCoder.of()));
      List<Queue<Long>> sums = everyKind(next, "Sum", new OtherTotal());

      runSecondHalf(next.from(stopAfterFirstHalf(old, Map.of("Total", "Sum"), false)));

      assertThat(sums)
          .allSatisfy(each -> assertThat(each).containsExactlyInAnyOrderElementsOf(sumsOfSixty()));
      assertThat(next.metric("Sum", JobMetrics.PROCESSED)).isEqualTo(60);
    }
  }

  private List<Queue<Long>> everyKind(Job job, String name, Total total) {
    PCollection<KV<Long, Long>> pairs = pairs(job, 1000);
    PCollectionView<Map<Long, Long>> view =
        pairs.apply("Tables", Sum.longsPerKey()).apply("View", View.asMap());
    return Stream.of(
            pairs.apply(name, ParDo.of(total)),
            pairs
                .apply("Gaps", Window.into(Sessions.withGapDuration(Duration.millis(500))))
                .apply("Sessions", Sum.longsPerKey())
                .apply("A", Values.create()),
            pairs
                .apply(
                    "Late",
                    Window.<KV<Long, Long>>configure()
                        .withAllowedLateness(Duration.millis(5))
                        .discardingFiredPanes())
                .apply("Triggers", Sum.longsPerKey())
                .apply("B", Values.create()),
            pairs
                .apply("First", Filter.by(pair -> pair.getValue() < 10))
                .apply(
                    "LookUp",
                    MapElements.into(TypeDescriptors.longs())
                        .via(
                            Contextful.fn(
                                (KV<Long, Long> pair, Contextful.Fn.Context context) ->
                                    context.sideInput(view).get(pair.getKey()),
                                Requirements.requiresSideInputs(view)))))
        .map(Shared::contents)
        .toList();
  }

  @Test
  void aSavepointStandsByItselfAndTheJobRunsOn() throws IOException {
    try (Job old = job("old", "--parallelWidths=2");
        Job next = job("next")) {
      totals(old, "Total", new OtherTotal());
      Queue<Long> sums = totals(next, "Total", new OtherTotal());
      IntStream.range(0, 3).forEach(i -> partitions[i].send(10L * i, 10L * i + 10));
      old.start().runUntil(() -> old.metric("Key", JobMetrics.PROCESSED) == 30);
      old.running().savepoint(folder.resolve("saved")).join();
      assertThat(old.running().outcome()).isNotDone();
      assertThat(old.checkpoints()).isEmpty();
      old.close();
      FileTrees.delete(folder.resolve("old"));
      Path moved = Files.move(folder.resolve("saved"), folder.resolve("moved"));

      runSecondHalf(next.from(new SavedState(moved, Map.of(), false, null)));

      assertThat(sums).containsExactlyInAnyOrderElementsOf(sumsOfSixty());
      assertThat(next.running().opened()).isCompleted();
      try (Stream<Path> files = Files.walk(moved)) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          byte[] whole = Files.readAllBytes(file);
          Files.write(file, Arrays.copyOf(whole, whole.length - 1));
          assertThatThrownBy(() -> Savepoints.verify(moved))
              .hasMessageContainingAll(moved.toString(), "damaged");
          Files.write(file, whole);
        }
      }
    }
  }

  private void assertRefused(Consumer<Job> change, String... words) {
    Job old = job("old");
    totals(old, "Total", new OtherTotal());
    Job next = job("next");
    change.accept(next);
    assertThatThrownBy(() -> Savepoints.checkUpdate(old.graph(), next.graph(), Map.of(), false))
        .isInstanceOf(StreamsException.class)
        .hasMessageContainingAll(words);
  }

  @Test
  void whatCannotBeTakenOverIsRefusedByName() {
    assertRefused(
        next -> totals(next, "Total", new Total(BigEndianLongCoder.of())),
        "'Total'",
        "the state 'sum'",
        "VarLongCoder to BigEndianLongCoder");
    assertRefused(
        next -> pairs(next, 999).apply("Total", ParDo.of(new OtherTotal())),
        "'Total'",
        "windowing has changed");
    assertRefused(
        next -> totals(next, "Renamed", new OtherTotal()),
        "the state 'sum' of the step 'Total'",
        "--transformNameMapping",
        "--drop-state");
    assertRefused(
        next -> totals(next, "Total", new Count()), "the state 'sum' of the step 'Total'");
    assertRefused(next -> pairs(next, 1000).apply("Total", Sum.longsPerKey()), "'Total'");
  }

  @Test
  void aNewSideInputOfDataThatWasReadAlreadyIsRefused() {
    Job old = job("old");
    old.pipeline().apply("Rates", Create.of(1L));
    Job next = job("next");
    PCollectionView<Long> rate =
        next.pipeline().apply("Rates", Create.of(1L)).apply(View.asSingleton());
    pairs(next, 1000).apply(ParDo.of(new OtherTotal()).withSideInputs(rate));

    assertThatThrownBy(() -> Savepoints.checkUpdate(old.graph(), next.graph(), Map.of(), true))
        .hasMessageContainingAll("side input", "'Rates");
  }

  @Test
  void stateThatIsDroppedIsGoneAndNewStateStartsEmpty() {
    try (Job old = job("old");
        Job next = job("next")) {
      totals(old, "Total", new OtherTotal());
      Queue<Long> counts = totals(next, "Total", new Count());

      runSecondHalf(next.from(stopAfterFirstHalf(old, Map.of(), true)));

      assertThat(counts).hasSize(10).containsOnly(3L);
    }
  }

  /** Keeps orders in a map, under themselves. */
  private static final class Keep extends DoFn<KV<Row, Row>, KV<Row, Iterable<Row>>> {
    @StateId("orders")
    final StateSpec<MapState<Row, Row>> ordersSpec;

    Keep(Schema schema) {
      ordersSpec = StateSpecs.map(RowCoder.of(schema), RowCoder.of(schema));
    }

    @ProcessElement
    public void process(@Element KV<Row, Row> pair, @StateId("orders") MapState<Row, Row> orders) {
      orders.put(pair.getValue(), pair.getValue());
    }

    @OnWindowExpiration
    public void report(
        @Key Row key,
        @StateId("orders") MapState<Row, Row> orders,
        OutputReceiver<KV<Row, Iterable<Row>>> out) {
      out.output(KV.of(key, orders.values().read()));
    }
  }

  private static Row order(Schema schema, long amount) {
    return Row.withSchema(schema)
        .withFieldValue("amount", amount)
        .withFieldValue("shop", "north")
        .build();
  }

  private Queue<Long> orders(Job job, Schema schema) {
    RowCoder rows = RowCoder.of(schema);
    PCollection<KV<Row, Row>> orders =
        pairs(job, 1000)
            .apply(
                "Orders",
                MapElements.into(
                        TypeDescriptors.kvs(TypeDescriptors.rows(), TypeDescriptors.rows()))
                    .via(
                        pair ->
                            KV.of(order(schema, pair.getKey()), order(schema, pair.getValue()))))
            .setCoder(KvCoder.of(rows, rows));
    return Shared.contents(
        PCollectionList.of(orders.apply("Tables", GroupByKey.create()))
            .and(
                orders
                    .apply("Keep", ParDo.of(new Keep(schema)))
                    .setCoder(KvCoder.of(rows, IterableCoder.of(rows))))
            .and(
                orders
                    .apply(
                        "Late",
                        Window.<KV<Row, Row>>configure()
                            .withAllowedLateness(Duration.millis(5))
                            .discardingFiredPanes())
                    .apply("Triggers", GroupByKey.create()))
            .apply(Flatten.pCollections())
            .apply(
                MapElements.into(TypeDescriptors.longs())
                    .via(
                        group ->
                            StreamSupport.stream(group.getValue().spliterator(), false)
                                .mapToLong(row -> row.getInt64("amount"))
                                .sum())));
  }

  /** Stands for a class whose serialVersionUID changes with its fields. */
  private record Amount(long value) implements Serializable {
    static final AtomicBoolean CHANGED = new AtomicBoolean();

    private Object readResolve() throws InvalidClassException {
      if (value == -1 && CHANGED.get()) {
        throw new InvalidClassException("Amount", "local class incompatible");
      }
      return this;
    }
  }

  private Queue<Long> amounts(Job job, Schema schema, Amount version) {
    SchemaCoder<Amount> coder =
        SchemaCoder.of(
            schema,
            TypeDescriptor.of(Amount.class),
            amount -> order(schema, amount.value() + version.value()),
            row -> new Amount(row.getInt64("amount") - version.value()));
    return Shared.contents(
        pairs(job, 1000)
            .apply(
                "Amounts",
                MapValues.into(TypeDescriptor.of(Amount.class))
                    .via((Long value) -> new Amount(value - version.value())))
            .setCoder(KvCoder.of(VarLongCoder.of(), coder))
            .apply("Tables", GroupByKey.create())
            .apply(
                MapElements.into(TypeDescriptors.longs())
                    .via(
                        group ->
                            StreamSupport.stream(group.getValue().spliterator(), false)
                                .mapToLong(amount -> amount.value() + version.value())
                                .sum())));
  }

  @Test
  void aClassWithASchemaMayChangeAsLongAsItsSchemaFits() {
    try (Job old = job("old");
        Job next = job("next")) {
      amounts(old, ORDER, new Amount(-1));
      Queue<Long> sums = amounts(next, NOTED_ORDER, new Amount(0));
      var saved = stopAfterFirstHalf(old, Map.of(), false);
      Amount.CHANGED.set(true);

      runSecondHalf(next.from(saved));

      assertThat(sums).containsExactlyInAnyOrderElementsOf(sumsOfSixty());
    }
  }

  @Test
  void aSchemaMayGainANullableFieldInKeysValuesAndState() {
    try (Job old = job("old", "--parallelWidths=2");
        Job next = job("next", "--parallelWidths=3")) {
      orders(old, ORDER);
      Queue<Long> sums = orders(next, NOTED_ORDER);
      assertThatThrownBy(() -> Savepoints.checkUpdate(next.graph(), old.graph(), Map.of(), true))
          .hasMessageContaining("lost the field 'note'");

      runSecondHalf(next.from(stopAfterFirstHalf(old, Map.of(), false)));

      assertThat(sums)
          .containsExactlyInAnyOrderElementsOf(
              sumsOfSixty().stream().flatMap(sum -> Stream.of(sum, sum, sum)).toList());
    }
  }
}
