package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.TraceFlags;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.context.Scope;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Sessions;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.CausedByDrain;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.ValueKind;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What travels beside a value comes through groupings, spills and checkpoints. */
class EnvelopeExtrasTest {
  private static final String TRACE = "0123456789abcdef0123456789abcdef";

  @TempDir Path folder;

  /** A drain has caused one element of each key that divides by seven. */
  static final class Mark extends DoFn<Long, KV<Long, Long>> {
    @ProcessElement
    public void process(@Element Long n, OutputReceiver<KV<Long, Long>> out) {
      boolean drained = n % 100 % 7 == 0 && n / 100 == n % 10;
      out.builder(KV.of(n % 100, n))
          .setTimestamp(Instant.ofEpochMilli(n / 100))
          .setCausedByDrain(drained ? CausedByDrain.CAUSED_BY_DRAIN : CausedByDrain.NORMAL)
          .output();
    }
  }

  static final class KeyIfDrained<T> extends DoFn<KV<Long, T>, Long> {
    @ProcessElement
    public void process(ProcessContext context) {
      if (context.causedByDrain() == CausedByDrain.CAUSED_BY_DRAIN) {
        context.output(context.element().getKey());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDrainHasCausedAPaneIfItCausedAnyOfItsElements(boolean sessions) {
    List<String> expected =
        LongStream.range(0, 100)
            .filter(key -> key % 7 == 0)
            .mapToObj(Long::toString)
            .flatMap(key -> Stream.of(key, key))
            .sorted()
            .toList();
    for (Tuning tuning : List.of(Jobs.FAST, Jobs.CRAMPED)) {
      Jobs jobs = new Jobs(folder);
      Pipeline pipeline = Jobs.pipeline("--parallelWidths=2");
      Duration size = Duration.millis(50);
      PCollection<KV<Long, Long>> marked =
          pipeline
              .apply(GenerateSequence.from(0).to(1000))
              .apply(ParDo.of(new Mark()))
              .apply(
                  Window.<KV<Long, Long>>into(
                          sessions ? Sessions.withGapDuration(size) : FixedWindows.of(size))
                      .withTimestampCombiner(TimestampCombiner.EARLIEST));
      jobs.gather(
          PCollectionList.of(
                  marked
                      .apply(GroupByKey.create())
                      .apply("Grouped", ParDo.of(new KeyIfDrained<>())))
              .and(marked.apply(Sum.longsPerKey()).apply("Summed", ParDo.of(new KeyIfDrained<>())))
              .apply(Flatten.pCollections()),
          key -> "" + key);

      assertThat(jobs.run(pipeline, tuning)).isEqualTo(expected);
    }
  }

  static final class Tag extends DoFn<Long, KV<Long, Long>> {
    @ProcessElement
    public void process(@Element Long n, OutputReceiver<KV<Long, Long>> out) {
      SpanContext span =
          SpanContext.create(
              TRACE, "0123456789abcdef", TraceFlags.getSampled(), TraceState.getDefault());
      try (Scope unused = Span.wrap(span).makeCurrent()) {
        out.builder(KV.of(0L, n))
            .setRecordId("id" + n)
            .setRecordOffset(n)
            .setValueKind(ValueKind.DELETE)
            .setCausedByDrain(CausedByDrain.CAUSED_BY_DRAIN)
            .output();
      }
    }
  }

  static final class ReadSorted extends DoFn<KV<Long, Long>, String> {
    @StateId("unused")
    final StateSpec<ValueState<Long>> spec = StateSpecs.value();

    @RequiresTimeSortedInput
    @ProcessElement
    public void process(ProcessContext context) {
      context.output(
          String.join(
              " ",
              context.currentRecordId(),
              "" + context.currentRecordOffset(),
              context.valueKind().name(),
              context.causedByDrain().name(),
              Span.current().getSpanContext().getTraceId()));
    }
  }

  @Test
  void anElementThatWaitsToBeSortedKeepsAllInACheckpoint() {
    Jobs jobs = new Jobs(folder);
    RunningJob first = jobs.start(sorting(jobs), Jobs.FAST);
    await().until(() -> Jobs.counter(first, "Sorted", StepMetric.PROCESSED) > 0);
    first.suspend();
    Jobs.outcome(first);

    RunningJob second = jobs.start(sorting(jobs), Jobs.FAST);
    second.drain();
    Jobs.awaitDone(second);

    assertThat(jobs.takeLines()).contains("id0 0 DELETE CAUSED_BY_DRAIN " + TRACE);
  }

  private static Pipeline sorting(Jobs jobs) {
    Pipeline pipeline = Jobs.pipeline("--checkpointMillis=600000");
    jobs.gather(
        pipeline
            .apply(
                GenerateSequence.from(0)
                    .withRate(1, Duration.standardHours(1))
                    .withTimestampFn(n -> Instant.EPOCH))
            .apply(ParDo.of(new Tag()))
            .apply("Sorted", ParDo.of(new ReadSorted())),
        line -> line);
    return pipeline;
  }
}
