package io.streamsbeam.tests.promises;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import java.nio.file.Path;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Unbounded sources in the long run. */
final class SourcesTest {
  @TempDir private Path folder;

  @ParameterizedTest
  @EnumSource
  void messagesAreAcknowledgedOnlyAfterTheLastStepHasProcessedThem(Reading reading) {
    Partition partition = new Partition().send(0, 100);
    CountDownLatch open = new CountDownLatch(1);
    Queue<Integer> unprocessed = new ConcurrentLinkedQueue<>();
    try (Job job = new Job(folder, "--parallelWidths=2,Gate=3")) {
      Queue<Long> processed =
          Shared.contents(reading.of(job, partition).apply("Gate", Steps.gate(open)));
      partition.onAcknowledge = count -> unprocessed.add(count - processed.size());
      job.start().runUntil(() -> partition.reads.get() > 0);
      await().during(300, TimeUnit.MILLISECONDS).until(() -> partition.acknowledged == 0);
      open.countDown();
      job.runUntil(() -> partition.acknowledged == 100);

      assertThat(unprocessed).isNotEmpty().allMatch(count -> count <= 0);
    }
  }

  @Test
  void aRecordThatComesTwiceCountsOnceEvenFromAnotherSplit() {
    Partition one = new Partition().send(0, 50).send(20, 60).finish();
    Partition other = new Partition().send(40, 100).finish();
    try (Job job = new Job(folder, "--parallelWidths=2")) {
      Queue<Long> seen =
          Shared.contents(job.pipeline().apply(QueueSource.readWithRepeats(one, other)));
      job.start().endsAs(JobState.DONE);

      assertThat(seen).hasSize(100).doesNotHaveDuplicates();
    }
  }

  @Test
  void finishedAndEmptyChannelsHoldNoWatermarkBack() {
    Partition finished = new Partition().send(0, 4).finish();
    Partition live = new Partition().send(4, 15).advanceTo(10);
    try (Job job = new Job(folder, "--parallelWidths=4")) {
      Queue<Long> counts =
          Shared.contents(
              Steps.countByTens(job.pipeline().apply(QueueSource.read(finished, live))));
      job.start().runUntil(() -> !counts.isEmpty());

      assertThat(counts).containsExactly(10L);
    }
  }

  @Test
  void anIdleReaderHoldsTheWatermarkUntilItMovesItsOwn() {
    Partition idle = new Partition().advanceTo(3);
    Partition busy = new Partition().send(0, 4).advanceTo(1000);
    try (Job job = new Job(folder, "--parallelWidths=2", "--bundleMillis=10")) {
      Queue<Long> counts =
          Shared.contents(Steps.countByTens(job.pipeline().apply(QueueSource.read(idle, busy))));
      job.start().runUntil(() -> busy.acknowledged == 4);
      await().during(300, TimeUnit.MILLISECONDS).until(counts::isEmpty);
      idle.send(4, 10).advanceTo(10);
      job.runUntil(() -> !counts.isEmpty());

      assertThat(counts).containsExactly(10L);
    }
  }

  @ParameterizedTest
  @EnumSource
  void windowsFireAsTheReadersWatermarkMoves(Reading reading) {
    Partition partition = new Partition().send(0, 13).advanceTo(10);
    try (Job job = new Job(folder, "--parallelWidths=2")) {
      Queue<Long> counts = Shared.contents(Steps.countByTens(reading.of(job, partition)));
      job.start().runUntil(() -> counts.size() == 1);
      partition.send(13, 17).advanceTo(20);
      job.runUntil(() -> counts.size() == 2);

      assertThat(counts).containsExactly(10L, 7L);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aBlockedStepStopsTheSource(Reading reading) {
    int messages = 300_000;
    Partition partition = new Partition().send(0, messages);
    CountDownLatch open = new CountDownLatch(1);
    try (Job job = new Job(folder, "--parallelWidths=1,Gate=2")) {
      reading.of(job, partition).apply("Gate", Steps.gate(open));
      job.start().runUntil(() -> job.metric("Gate", JobMetrics.QUEUED) > 0);
      await().during(500, TimeUnit.MILLISECONDS).until(() -> partition.reads.get() < messages / 3);
      open.countDown();

      job.runUntil(() -> job.metric("Gate", JobMetrics.PROCESSED) == messages);
    }
  }
}
