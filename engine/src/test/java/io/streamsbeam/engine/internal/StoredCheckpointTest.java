package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Key;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.testing.TestStream;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.Impulse;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.GlobalWindows;
import org.apache.beam.sdk.transforms.windowing.Sessions;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Resumes {@code format-1.checkpoint}, which was taken of this pipeline just after its first
 * elements. The file must never be made again: a change that cannot read it needs a new format
 * version and a migration.
 */
class StoredCheckpointTest {
  @TempDir Path folder;

  static final class Remember extends DoFn<KV<String, Long>, String> {
    @StateId("seen")
    final StateSpec<BagState<Long>> seenSpec = StateSpecs.bag();

    @TimerId("report")
    final TimerSpec reportSpec = TimerSpecs.timer(TimeDomain.EVENT_TIME);

    @ProcessElement
    public void process(
        @Element KV<String, Long> element,
        @StateId("seen") BagState<Long> seen,
        @TimerId("report") Timer report) {
      Metrics.counter("test", "seen").inc();
      seen.add(element.getValue());
      report.set(Instant.ofEpochMilli(500));
    }

    @OnTimer("report")
    public void report(
        @Key String key, @StateId("seen") BagState<Long> seen, OutputReceiver<String> out) {
      out.output("state " + key + Jobs.sorted(seen.read()));
    }
  }

  /**
   * The first elements hold {@code first}, so a run that starts over differs from one that resumes.
   */
  static Pipeline pipeline(Jobs jobs, long first) {
    Pipeline pipeline = Jobs.pipeline("--parallelWidths=2", "--checkpointMillis=600000");
    PCollection<KV<String, Long>> input =
        pipeline.apply(
            "Input",
            TestStream.create(KvCoder.of(StringUtf8Coder.of(), VarLongCoder.of()))
                .addElements(at(10, "a", first), at(20, "b", first))
                .addElements(at(30, "a", 10))
                .advanceWatermarkToInfinity());
    Window<KV<String, Long>> fixed = Window.into(FixedWindows.of(Duration.millis(100)));
    PCollectionList<String> results =
        PCollectionList.of(input.apply("Remember", ParDo.of(new Remember())))
            .and(sums("fixed", input, fixed))
            .and(
                sums(
                    "late",
                    input,
                    fixed.withAllowedLateness(Duration.millis(5)).discardingFiredPanes()))
            .and(
                sums("session", input, Window.into(Sessions.withGapDuration(Duration.millis(50)))));
    jobs.gather(results.apply(Flatten.pCollections()), line -> line);
    return pipeline;
  }

  private static PCollection<String> sums(
      String name, PCollection<KV<String, Long>> input, Window<KV<String, Long>> window) {
    return input
        .apply(name + "/Window", window)
        .apply(name + "/Sum", Sum.longsPerKey())
        .apply(
            name + "/Text",
            MapElements.into(TypeDescriptors.strings())
                .via(sum -> name + " " + sum.getKey() + "=" + sum.getValue()))
        .apply(
            name + "/Global",
            Window.<String>into(new GlobalWindows()).withAllowedLateness(Duration.ZERO));
  }

  private static TimestampedValue<KV<String, Long>> at(long millis, String key, long value) {
    return TimestampedValue.of(KV.of(key, value), Instant.ofEpochMilli(millis));
  }

  private void storeSample() throws IOException {
    Path checkpoints = Files.createDirectory(folder.resolve("checkpoints"));
    try (InputStream sample = getClass().getResourceAsStream("format-1.checkpoint")) {
      Files.copy(sample, checkpoints.resolve("checkpoint-1"));
    }
  }

  @Test
  void formatOneResumesWithItsStateTimersWindowsAndMetrics() throws IOException {
    storeSample();
    Jobs jobs = new Jobs(folder);
    RunningJob job = jobs.start(pipeline(jobs, 999), Jobs.FAST);
    Jobs.awaitDone(job);

    assertThat(jobs.takeLines())
        .containsExactly(
            "fixed a=11",
            "fixed b=1",
            "late a=11",
            "late b=1",
            "session a=11",
            "session b=1",
            "state a[1, 10]",
            "state b[1]");
    assertThat(Jobs.counter(job, "Remember", "seen")).isEqualTo(3);
  }

  @Test
  void aPipelineWithOtherStepsIsRefused() throws IOException {
    storeSample();
    Jobs jobs = new Jobs(folder);
    Pipeline changed = pipeline(jobs, 1);
    changed.apply("Added", Impulse.create());

    assertThat(Jobs.outcome(jobs.start(changed, Jobs.FAST)).failure().message())
        .contains("Changed code cannot resume");
  }
}
