package io.streamsbeam.tests.python;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.tests.kit.BeamPython;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A checkpointed Python stream with state and timers is killed {@code -Dpython.kills} times. */
class KilledStreamIT {
  private static final int KILLS = Integer.getInteger("python.kills", 1);
  private static final int PER_SECOND = 100;
  private static final int KEYS = 7;

  /** More than the job, which is slow until it is hurried, gets through between the kills. */
  private static final int NUMBERS = 3000 * (KILLS + 1);

  @TempDir Path folder;

  @Test
  void itsOutputIsExactAndNoWorkerOutlivesIt() throws Exception {
    try (Product product = BeamPython.in(folder)) {
      Random random = new Random(1);
      Path ledger = Files.createFile(product.path("ledger.txt"));
      product
          .run("submit", "ledger.py", "--count=" + NUMBERS, "--checkpointMillis=200", "--detach")
          .succeeded();

      for (int kill = 1; kill <= KILLS; kill++) {
        int seconds = Set.copyOf(Files.readAllLines(ledger)).size() + 3 + random.nextInt(4);
        await()
            .atMost(Started.PATIENCE)
            .until(() -> Set.copyOf(Files.readAllLines(ledger)).size() >= seconds);
        Thread.sleep(random.nextInt(200));
        ProcessHandle job =
            ProcessHandle.allProcesses()
                .filter(
                    process ->
                        process.info().commandLine().orElse("").contains(product.home().toString()))
                .findAny()
                .orElseThrow();
        List<ProcessHandle> python = job.descendants().toList();
        assertThat(python).hasSizeGreaterThan(1);
        job.destroyForcibly();
        await()
            .atMost(Started.PATIENCE)
            .until(
                () ->
                    Stream.concat(Stream.of(job), python.stream()).noneMatch(KilledStreamIT::runs));
        if (kill == KILLS) {
          Files.createFile(product.path("hurry"));
        }
        product
            .run("resume", "--job", "ledger", "--detach", "--parallelWidths=" + (1 + kill % 3))
            .succeeded();
      }

      product.run("wait", "--job", "ledger").succeeded();
      assertThat(Set.copyOf(Files.readAllLines(ledger)))
          .containsExactlyInAnyOrderElementsOf(expected());
      assertThat(
              product
                  .run("metrics", "--job", "ledger", "--namespace", "ledger")
                  .out()
                  .replace(",", ""))
          .containsPattern("\\b" + NUMBERS + "\\b");
    }
  }

  /** An orphan that has ended stays listed, without a command, until the system gets to it. */
  private static boolean runs(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  private static List<String> expected() {
    List<String> lines = new ArrayList<>();
    long[] totals = new long[KEYS];
    for (int second = 0; second < NUMBERS / PER_SECOND; second++) {
      LongStream.range(0, PER_SECOND)
          .map(i -> i + (long) PER_SECOND * lines.size())
          .forEach(number -> totals[(int) (number % KEYS)] += number);
      StringBuilder line = new StringBuilder().append(second);
      for (int key = 0; key < KEYS; key++) {
        line.append(' ').append(key).append(':').append(totals[key]);
      }
      lines.add(line.toString());
    }
    return lines;
  }
}
