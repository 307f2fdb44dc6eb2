package io.streamsbeam.tests.promises;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.context.JobState;
import java.nio.file.Path;
import java.util.Queue;
import java.util.stream.LongStream;
import org.apache.beam.sdk.io.GenerateSequence;
import org.joda.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Unbounded sources that are read up to a number of records or for a time. */
final class LimitedReadTest {
  @TempDir private Path folder;

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aNumberOfRecordsIsDividedExactly(int width) {
    try (Job job = new Job(folder, "--parallelWidths=" + width)) {
      GenerateSequence numbers =
          GenerateSequence.from(0).to(50_002).withRate(1_000_000, Duration.millis(1));
      Queue<Long> seen = Shared.contents(job.pipeline().apply(numbers));
      job.start().endsAs(JobState.DONE);

      assertThat(seen.stream().mapToLong(Long::longValue).sorted().toArray())
          .isEqualTo(LongStream.range(0, 50_002).toArray());
    }
  }

  @Test
  void oneChannelReadsOneSplitForTheTime() {
    try (Job job = new Job(folder)) {
      GenerateSequence numbers =
          GenerateSequence.from(0)
              .withRate(1, Duration.millis(5))
              .withMaxReadTime(Duration.millis(500));
      Queue<Long> seen = Shared.contents(job.pipeline().apply(numbers));
      job.start().endsAs(JobState.DONE);

      // Several splits would each count in strides.
      assertThat(seen)
          .isNotEmpty()
          .containsExactlyElementsOf(LongStream.range(0, seen.size()).boxed().toList());
    }
  }

  @Test
  void repeatsAreDroppedAndWhatWasReadIsAcknowledged() {
    Partition partition = new Partition().send(0, 50).send(20, 100);
    try (Job job = new Job(folder)) {
      Queue<Long> seen =
          Shared.contents(
              job.pipeline().apply(QueueSource.readWithRepeats(partition).withMaxNumRecords(90)));
      job.start().endsAs(JobState.DONE);

      assertThat(seen).hasSize(60).doesNotHaveDuplicates();
      assertThat(partition.acknowledged).isEqualTo(90);
    }
  }
}
