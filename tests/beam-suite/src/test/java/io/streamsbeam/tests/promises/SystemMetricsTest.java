package io.streamsbeam.tests.promises;

import static io.streamsbeam.translator.context.JobMetrics.DROPPED_LATE;
import static io.streamsbeam.translator.context.JobMetrics.INPUT_WATERMARK;
import static io.streamsbeam.translator.context.JobMetrics.OUTPUT_WATERMARK;
import static io.streamsbeam.translator.context.JobMetrics.PROCESSED;
import static io.streamsbeam.translator.context.JobMetrics.SUBMITTED;
import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.context.JobState;
import java.nio.file.Path;
import java.util.List;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Duration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class SystemMetricsTest {
  @TempDir private Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"1", "3", "2,Even=3"})
  void everyStepCountsWhatItTakesAndGivesFusedOrNot(String widths) {
    try (Job job = new Job(folder, "--parallelWidths=" + widths)) {
      job.pipeline()
          .apply("Read", GenerateSequence.from(0).to(1000))
          .apply("Even", Filter.by(n -> n % 2 == 0))
          .apply("Key", Steps.keyModulo(7))
          .apply("Sum", Sum.longsPerKey());
      job.start().endsAs(JobState.DONE);

      assertThat(job.metric("Read", SUBMITTED)).isEqualTo(1000);
      assertThat(job.metric("Even", PROCESSED)).isEqualTo(1000);
      assertThat(job.metric("Even", SUBMITTED)).isEqualTo(500);
      assertThat(job.metric("Key", PROCESSED)).isEqualTo(500);
      assertThat(job.metric("Sum", PROCESSED)).isEqualTo(500);
      assertThat(job.metric("Sum", SUBMITTED)).isEqualTo(7);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void watermarksAndLateElementsShowWhileTheJobRuns(int width) {
    Partition partition = new Partition().send(0, 5).advanceTo(25);
    try (Job job = new Job(folder, "--parallelWidths=" + width)) {
      PCollection<KV<Long, Long>> windowed =
          job.pipeline()
              .apply("Read", QueueSource.read(partition))
              .apply(Window.into(FixedWindows.of(Duration.millis(10))))
              .apply(Steps.keyModulo(1));
      windowed.apply("Sum", Sum.longsPerKey());
      windowed.apply("Group", GroupByKey.create());
      windowed.apply("State", ParDo.of(new EveryKindOfState()));
      List<String> steps = List.of("Sum", "Group", "State");
      job.start();
      steps.forEach(step -> job.runUntil(() -> job.metric(step, INPUT_WATERMARK) == 25));
      job.runUntil(() -> job.metric("Read", OUTPUT_WATERMARK) == 25);
      partition.send(14, 23).finish();
      job.endsAs(JobState.DONE);

      assertThat(steps)
          .allSatisfy(step -> assertThat(job.metric(step, DROPPED_LATE)).as(step).isEqualTo(6));
    }
  }
}
