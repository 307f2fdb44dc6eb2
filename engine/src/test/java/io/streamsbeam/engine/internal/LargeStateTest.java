package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.engine.internal.side.SideInput;
import java.nio.file.Path;
import java.security.Key;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.io.range.OffsetRange;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.MapState;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.TimerMap;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.Impulse;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.transforms.splittabledofn.RestrictionTracker;
import org.apache.beam.sdk.transforms.splittabledofn.WatermarkEstimators;
import org.apache.beam.sdk.transforms.windowing.AfterPane;
import org.apache.beam.sdk.transforms.windowing.AfterWatermark;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Sessions;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole jobs with little room, which are stopped and resumed at other widths. */
class LargeStateTest {
  private static final int ELEMENTS = 1500;

  /** The numbers that the source may give for now. */
  private static volatile long allowed;

  private static final AtomicLong READ = new AtomicLong();

  @TempDir Path folder;

  /** Reports each key's elements of each window, and looks them up in a side input. */
  static final class Tally extends DoFn<KV<Long, Long>, String> {
    @StateId("all")
    final StateSpec<BagState<Long>> allSpec = StateSpecs.bag();

    @StateId("names")
    final StateSpec<MapState<Long, String>> namesSpec = StateSpecs.map();

    @TimerFamily("each")
    final TimerSpec eachSpec = TimerSpecs.timerMap(TimeDomain.EVENT_TIME);

    @ProcessElement
    public void process(
        @Element KV<Long, Long> element,
        BoundedWindow window,
        @SideInput("table") Map<Long, Iterable<String>> table,
        @StateId("all") BagState<Long> all,
        @StateId("names") MapState<Long, String> names,
        @TimerFamily("each") TimerMap each) {
      long number = element.getValue();
      all.add(number);
      names.put(
          number,
          table.size()
              + " "
              + Jobs.sorted(table.getOrDefault(number % 200, List.of())).stream()
                  .map(String::strip)
                  .toList());
      each.set(Long.toString(number), window.maxTimestamp());
    }

    @OnTimerFamily("each")
    public void name(
        @TimerId String id,
        @StateId("names") MapState<Long, String> names,
        OutputReceiver<String> out) {
      out.output(id + " is " + names.get(Long.valueOf(id)).read());
    }

    @OnWindowExpiration
    public void end(@Key Long key, @StateId("all") BagState<Long> all, OutputReceiver<String> out) {
      out.output(key + " had " + Jobs.sorted(all.read()));
    }
  }

  /** Gives the numbers as far as they are allowed, each at the time that it names. */
  static final class Count extends DoFn<byte[], KV<Long, Long>> {
    @GetInitialRestriction
    public OffsetRange all() {
      return new OffsetRange(0, ELEMENTS);
    }

    @GetInitialWatermarkEstimatorState
    public Instant start() {
      return Instant.EPOCH;
    }

    @NewWatermarkEstimator
    public WatermarkEstimators.MonotonicallyIncreasing watermark(
        @WatermarkEstimatorState Instant time) {
      return new WatermarkEstimators.MonotonicallyIncreasing(time);
    }

    @ProcessElement
    public ProcessContinuation process(
        RestrictionTracker<OffsetRange, Long> tracker, OutputReceiver<KV<Long, Long>> out) {
      for (long number = tracker.currentRestriction().getFrom(); number < allowed; number++) {
        if (!tracker.tryClaim(number)) {
          return ProcessContinuation.stop();
        }
        out.outputWithTimestamp(
            KV.of(number % 3 == 0 ? 0 : number % 37, number), Instant.ofEpochMilli(number));
        READ.set(number + 1);
      }
      return ProcessContinuation.resume().withResumeDelay(Duration.millis(5));
    }
  }

  private static Pipeline pipeline(Jobs jobs, int width) {
    Pipeline pipeline = Jobs.pipeline("--parallelWidths=" + width, "--checkpointMillis=100");
    PCollectionView<Map<Long, Iterable<String>>> table =
        pipeline
            .apply("Rows", GenerateSequence.from(0).to(400))
            .apply(
                "Names",
                MapElements.into(
                        TypeDescriptors.kvs(TypeDescriptors.longs(), TypeDescriptors.strings()))
                    .via(n -> KV.of(n % 150, n + " ".repeat(1000))))
            .apply(View.asMultimap());
    PCollection<KV<Long, Long>> numbers =
        pipeline.apply(Impulse.create()).apply(ParDo.of(new Count()));
    jobs.describe(
        numbers
            .apply("Fixed", Window.into(FixedWindows.of(Duration.millis(700))))
            .apply(ParDo.of(new Tally()).withSideInput("table", table)),
        line -> line);
    jobs.gather(
        numbers
            .apply(
                "Sessions",
                Window.<KV<Long, Long>>into(Sessions.withGapDuration(Duration.millis(50)))
                    .triggering(
                        AfterWatermark.pastEndOfWindow()
                            .withLateFirings(AfterPane.elementCountAtLeast(1)))
                    .withAllowedLateness(
                        Duration.millis(300), Window.ClosingBehavior.FIRE_IF_NON_EMPTY)
                    .accumulatingFiredPanes())
            .apply(GroupByKey.create()),
        group -> group.getKey() + " met " + Jobs.sorted(group.getValue()));
    return pipeline;
  }

  @Test
  void stateTimersTriggersAndSideInputsOnDiskGiveWhatTheHeapGives() {
    allowed = Long.MAX_VALUE;
    Jobs roomy = new Jobs(folder.resolve("roomy"));
    List<String> expected = roomy.run(pipeline(roomy, 1), Jobs.FAST);

    Jobs cramped = new Jobs(folder.resolve("cramped"));
    READ.set(0);
    allowed = 0;
    for (int width : List.of(2, 2, 3)) {
      allowed += 400;
      RunningJob job = cramped.start(pipeline(cramped, width), Jobs.CRAMPED);
      while (READ.get() < allowed && !job.outcome().isDone()) {
        LockSupport.parkNanos(1_000_000);
      }
      job.stop();
      assertThat(Jobs.outcome(job).failure()).isNull();
    }
    assertThat(folder.resolve("cramped/checkpoints"))
        .isDirectoryRecursivelyContaining(file -> file.toFile().length() > 400_000);
    allowed = Long.MAX_VALUE;

    assertThat(cramped.run(pipeline(cramped, 1), Jobs.CRAMPED))
        .hasSizeGreaterThan(ELEMENTS)
        .isEqualTo(expected);
  }
}
