package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.Reshuffle;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.Values;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Channels pass a checkpoint at different times, yet it must be one cut through the job. */
class AlignmentTest {
  private static final long COUNT = 30_000;

  @TempDir Path folder;

  /** Some channels are now and then far behind the others. */
  private static long dawdle(long n) {
    if (ThreadLocalRandom.current().nextInt(400) == 0) {
      LockSupport.parkNanos(20_000_000);
    }
    return n;
  }

  private static Pipeline pipeline(Jobs jobs, int width) {
    Pipeline pipeline = Jobs.pipeline("--checkpointMillis=1", "--parallelWidths=" + width);
    jobs.gather(
        pipeline
            .apply(GenerateSequence.from(0).to(COUNT))
            .apply("Early", MapElements.into(TypeDescriptors.longs()).via(AlignmentTest::dawdle))
            .apply(Reshuffle.viaRandomKey())
            .apply("Late", MapElements.into(TypeDescriptors.longs()).via(AlignmentTest::dawdle))
            .apply(WithKeys.of((Long n) -> n % 97).withKeyType(TypeDescriptors.longs()))
            .apply(GroupByKey.create())
            .apply(Values.create())
            .apply(Flatten.iterables())
            .apply(Sum.longsGlobally()),
        String::valueOf);
    return pipeline;
  }

  @Test
  void aJobThatIsCancelledAgainAndAgainAtOtherWidthsCountsEachElementOnce() {
    Random random = new Random(5);
    Jobs jobs = new Jobs(folder);
    RunningJob job;
    int attempts = 0;
    do {
      RunningJob attempt = jobs.start(pipeline(jobs, 2 + random.nextInt(3)), Jobs.FAST);
      job = attempt;
      long enough = 2000L * ++attempts;
      await()
          .atMost(1, TimeUnit.MINUTES)
          .pollDelay(1, TimeUnit.MILLISECONDS)
          .pollInterval(2, TimeUnit.MILLISECONDS)
          .until(
              () ->
                  attempt.outcome().isDone()
                      || Jobs.counter(attempt, "Late", StepMetric.PROCESSED) > enough);
    } while (Jobs.outcome(cancelled(job)).state() == Outcome.State.CANCELLED);

    assertThat(jobs.takeLines()).containsOnly("" + COUNT * (COUNT - 1) / 2);
    assertThat(Jobs.counter(job, "Early", StepMetric.PROCESSED)).isEqualTo(COUNT);
    assertThat(Jobs.counter(job, "Late", StepMetric.PROCESSED)).isEqualTo(COUNT);
  }

  private static RunningJob cancelled(RunningJob job) {
    job.cancel();
    return job;
  }
}
