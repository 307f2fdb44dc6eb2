package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import java.util.stream.StreamSupport;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.testing.TestStream;
import org.apache.beam.sdk.transforms.Contextful;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.FlatMapElements;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.Requirements;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.Values;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpillTest {
  private static final Tuning SMALL = new Tuning(256 << 10, true);
  private static final int COUNT = 60_000;

  private static final AtomicReference<CompletableFuture<RunningJob>> TO_SUSPEND =
      new AtomicReference<>();

  @TempDir Path folder;

  private static <K, V> PCollection<KV<K, V>> pairsOfNumbers(
      Pipeline pipeline,
      TypeDescriptor<K> keys,
      TypeDescriptor<V> values,
      SerializableFunction<Long, KV<K, V>> pair) {
    return pipeline
        .apply(GenerateSequence.from(0).to(COUNT))
        .apply(MapElements.into(TypeDescriptors.kvs(keys, values)).via(pair));
  }

  private static PCollection<KV<Long, Long>> halfUnderOneKey(Pipeline pipeline) {
    return pairsOfNumbers(
        pipeline,
        TypeDescriptors.longs(),
        TypeDescriptors.longs(),
        number -> KV.of(number % 2 == 0 ? 0 : number % 1000, number));
  }

  private static long sum(Iterable<Long> values) {
    long sum = 0;
    for (long value : values) {
      sum += value;
    }
    return sum;
  }

  @Test
  void aLargeGroupStaysOnDiskAndCanBeReadTwice() {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline("--parallelWidths=2");
    jobs.gather(
        halfUnderOneKey(pipeline).apply(GroupByKey.create()),
        group ->
            group.getKey() != 0
                ? "other"
                : "%d %d onHeap=%b"
                    .formatted(
                        sum(group.getValue()),
                        sum(group.getValue()),
                        group.getValue() instanceof List));

    List<String> lines = jobs.run(pipeline, SMALL);

    long even = LongStream.range(0, COUNT).filter(number -> number % 2 == 0).sum();
    assertThat(lines).hasSize(501).contains(even + " " + even + " onHeap=false");
    assertThat(folder.resolve("spill")).doesNotExist();
  }

  @Test
  void aCheckpointHoldsWhatHasSpilledAndWhatIsAboutTo() {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline("--checkpointMillis=600000");
    PCollection<KV<Long, Long>> pairs =
        pipeline
            .apply(
                TestStream.create(VarLongCoder.of())
                    .addElements(1L)
                    .addElements(2L)
                    .advanceWatermarkToInfinity())
            .apply(
                FlatMapElements.into(
                        TypeDescriptors.kvs(TypeDescriptors.longs(), TypeDescriptors.longs()))
                    .via(SpillTest::suspendAndRepeat))
            .apply(Window.into(FixedWindows.of(Duration.standardDays(1))));
    jobs.gather(pairs.apply(GroupByKey.create()), group -> "" + sum(group.getValue()));
    CompletableFuture<RunningJob> first = new CompletableFuture<>();
    TO_SUSPEND.set(first);
    first.complete(jobs.start(pipeline, SMALL));

    assertThat(Jobs.outcome(first.join()).state()).isEqualTo(Outcome.State.CANCELLED);
    assertThat(jobs.run(pipeline, SMALL)).hasSize(100).containsOnly("" + 3 * COUNT / 100);
  }

  private static List<KV<Long, Long>> suspendAndRepeat(Long value) {
    CompletableFuture<RunningJob> job = TO_SUSPEND.getAndSet(null);
    if (job != null) {
      job.join().suspend();
    }
    return LongStream.range(0, COUNT).mapToObj(number -> KV.of(number % 100, value)).toList();
  }

  @Test
  void laterCheckpointsShareWhatHasSpilled() throws IOException {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline("--checkpointMillis=600000");
    pipeline
        .apply(GenerateSequence.from(0).withRate(100, Duration.millis(10)))
        .apply(
            MapElements.into(
                    TypeDescriptors.kvs(TypeDescriptors.longs(), TypeDescriptors.strings()))
                .via(n -> KV.of(n % 10, n < 100 ? "x".repeat(100_000) : "")))
        .apply(Window.into(FixedWindows.of(Duration.standardDays(100_000))))
        .apply("Group", GroupByKey.create());
    RunningJob job = jobs.start(pipeline, new Tuning(4 << 20, true));
    await().until(() -> Jobs.counter(job, "Group", StepMetric.PROCESSED) > 100);
    job.savepoint(folder.resolve("first")).join();
    job.savepoint(folder.resolve("second")).join();
    job.cancel();
    Jobs.outcome(job);

    assertThat(Files.size(folder.resolve("checkpoints/checkpoint-2"))).isLessThan(2 << 20);
    assertThat(folder.resolve("second/files").toFile().list())
        .hasSizeGreaterThan(4)
        .containsExactlyInAnyOrder(folder.resolve("first/files").toFile().list());
  }

  @Test
  void keysOfOneHashStayApart() {
    // With their length before them, as a coder writes them, these have one FNV-1a hash.
    List<String> keys = List.of("lliikst", "npyikex");
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline();
    PCollection<KV<String, Long>> pairs =
        pairsOfNumbers(
            pipeline,
            TypeDescriptors.strings(),
            TypeDescriptors.longs(),
            number -> KV.of(keys.get((int) (number % 2)), 1 + number % 2));
    jobs.gather(
        pairs.apply(GroupByKey.create()), group -> group.getKey() + " " + sum(group.getValue()));

    assertThat(jobs.run(pipeline, SMALL))
        .containsExactlyInAnyOrder(keys.get(0) + " " + COUNT / 2, keys.get(1) + " " + COUNT);
  }

  @Test
  void valuesThatEncodeToNothingAreAllThere() {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline();
    PCollection<KV<String, Void>> nothings =
        pairsOfNumbers(
            pipeline,
            TypeDescriptors.strings(),
            TypeDescriptors.voids(),
            number -> KV.of("all", null));
    jobs.gather(
        nothings.apply(GroupByKey.create()),
        group -> "" + StreamSupport.stream(group.getValue().spliterator(), false).count());

    assertThat(jobs.run(pipeline, SMALL)).containsExactly("" + COUNT);
  }

  @Test
  void aCombineOverMoreKeysThanFitCountsEachOnce() {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline("--parallelWidths=3");
    PCollection<KV<Long, Long>> keysByCount =
        pipeline
            .apply(GenerateSequence.from(0).to(COUNT))
            .apply(MapElements.into(TypeDescriptors.longs()).via(number -> number % (COUNT / 3)))
            .apply("Count", Count.perElement())
            .apply(Values.create())
            .apply("CountCounts", Count.perElement());
    jobs.gather(keysByCount, count -> count.getValue() + " keys of " + count.getKey());

    assertThat(jobs.run(pipeline, SMALL)).containsExactly(COUNT / 3 + " keys of 3");
  }

  @Test
  void elementsThatWaitForTheirOwnTotalSpillRatherThanBlock() {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline("--parallelWidths=2");
    PCollection<Long> numbers = pipeline.apply(GenerateSequence.from(0).to(COUNT));
    PCollectionView<Long> count = numbers.apply(Count.globally()).apply(View.asSingleton());
    PCollection<Long> distances =
        numbers.apply(
            MapElements.into(TypeDescriptors.longs())
                .via(
                    Contextful.fn(
                        (Long number, Contextful.Fn.Context context) ->
                            context.sideInput(count) - number,
                        Requirements.requiresSideInputs(count))));
    jobs.gather(distances.apply(Sum.longsGlobally()), String::valueOf);

    assertThat(jobs.run(pipeline, SMALL)).containsExactly("" + COUNT * (COUNT + 1L) / 2);
  }

  @Test
  void aFailedJobLeavesNoSpillFiles() {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline();
    jobs.gather(
        halfUnderOneKey(pipeline).apply(GroupByKey.create()),
        group -> {
          throw new IllegalStateException("gave up");
        });

    Outcome.Failure failure = Jobs.outcome(jobs.start(pipeline, SMALL)).failure();

    assertThat(failure.step()).isEqualTo("Gather");
    assertThat(failure.message()).startsWith("java.lang.IllegalStateException: gave up\nElement: ");
    assertThat(folder.resolve("spill")).doesNotExist();
  }

  @Test
  void aFolderThatCannotBeWrittenIsNamedWithWhatToSet() throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    Jobs jobs = new Jobs(file);
    Pipeline pipeline = Jobs.pipeline();
    halfUnderOneKey(pipeline).apply(GroupByKey.create());

    assertThat(Jobs.outcome(jobs.start(pipeline, SMALL)).failure().message())
        .contains(file.toString(), "STREAMS_BEAM_HOME", "-Xmx");
  }
}
