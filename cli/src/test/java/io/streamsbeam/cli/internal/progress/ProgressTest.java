package io.streamsbeam.cli.internal.progress;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import java.time.Instant;
import java.util.List;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.junit.jupiter.api.Test;

class ProgressTest {
  private static final Instant START = Instant.EPOCH;
  private static final JobStatus JOB =
      new JobStatus("7", "words", "LOCAL", JobState.RUNNING, START, null, null);

  private final Progress progress = new Progress();

  @Test
  void showsFinishedStepsAndTheRateOfTheBusiest() {
    assertThat(progress.line(JOB, metrics(500_000, 0), START.plusSeconds(1)))
        .isEqualTo("Job 7 running  1.0s  500k elements");
    assertThat(
            progress.line(
                JOB,
                metrics(1_500_000, BoundedWindow.TIMESTAMP_MAX_VALUE.getMillis()),
                START.plusSeconds(3)))
        .isEqualTo("Job 7 running  3.0s  [##########----------]  1/2 steps  1.5M elements, 500k/s");
  }

  private static JobMetrics metrics(long read, long readWatermark) {
    return new JobMetrics(
        List.of(
            system("Read", JobMetrics.SUBMITTED, new MetricValue.Counter(read)),
            system("Read", JobMetrics.OUTPUT_WATERMARK, new MetricValue.Gauge(readWatermark, 0)),
            system("Sum", JobMetrics.SUBMITTED, new MetricValue.Counter(3)),
            system("Sum", JobMetrics.OUTPUT_WATERMARK, new MetricValue.Gauge(0, 0))));
  }

  private static JobMetric system(String step, String name, MetricValue value) {
    return new JobMetric(step, JobMetrics.SYSTEM_NAMESPACE, name, value, null);
  }
}
