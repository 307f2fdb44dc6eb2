package io.streamsbeam.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Kills a job at random moments and resumes it each time. {@code -Dfaults.kills=300} is the full
 * run, and {@code -Dfaults.seed=N} picks other moments.
 */
final class FaultRunIT {
  private static final int KILLS = Integer.getInteger("faults.kills", 3);
  private static final int PLAIN_KILLS = 2;
  private static final int KILLS_PER_DRAIN = 15;
  private static final long SEED = Long.getLong("faults.seed", 1);
  private static final int LONGEST_LIFE_MILLIS = 800;

  /** About as many as the job reads in all its lives. */
  private static final int ENTRIES = KILLS * PacedNumbers.PER_SECOND * 3 / 2;

  /** Few windows, since Beam lists the output folder for each file that it renames. */
  private static final String PERIOD = "--periodMillis=" + Math.max(250, ENTRIES / 200);

  @TempDir private static Path shared;
  private static Path jar;
  private static List<String> undisturbed;

  @BeforeAll
  static void runUndisturbed() throws IOException {
    jar = AppJar.of(Ledger.class, PacedNumbers.class).writeTo(shared.resolve("ledger.jar"));
    undisturbed = undisturbed(ENTRIES, shared);
    assertThat(undisturbed)
        .contains("archive: " + LongStream.range(0, ENTRIES).sum())
        .filteredOn(line -> line.contains("balance"))
        .hasSize(ENTRIES);
  }

  private static List<String> undisturbed(long entries, Path folder) throws IOException {
    Path output = Files.createTempDirectory(folder, "undisturbed");
    Files.createFile(output.resolve("hurry"));
    try (Product product = new Product(output.resolveSibling(""))) {
      product
          .run("submit", "--jar", jar, "--entries=" + entries, PERIOD, "--folder=" + output)
          .succeeded();
    }
    return linesByWindow(output);
  }

  private static Object[] ledger(Path output, int width) {
    return new Object[] {
      "--jar",
      jar,
      "--jobName=ledger",
      "--entries=" + ENTRIES,
      PERIOD,
      "--folder=" + output,
      "--parallelWidths=" + width,
      "--checkpointMillis=100"
    };
  }

  @ParameterizedTest(name = "width {0}")
  @ValueSource(ints = {1, 3})
  void aJobThatIsKilledAgainAndAgainWritesWhatAnUndisturbedOneDoes(int width, @TempDir Path folder)
      throws Exception {
    Path output = Files.createDirectory(folder.resolve("output"));
    try (Product product = new Product(folder)) {
      JobUnderTest job = new JobUnderTest(product, ledger(output, width));
      killAndResume(job, new Random(SEED * 31 + width));
      assertFinishesExactly(job, output);
    }
  }

  @Test
  void killsDuringUpdatesRescalesAndSavepointsChangeNothing(@TempDir Path folder) throws Exception {
    Path output = Files.createDirectory(folder.resolve("output"));
    Random random = new Random(SEED);
    try (Product product = new Product(folder)) {
      JobUnderTest job = new JobUnderTest(product, ledger(output, 2));
      job.awaitCheckpoint();
      for (int kill = 0; kill < KILLS; kill++) {
        Thread.sleep(random.nextInt(LONGEST_LIFE_MILLIS));
        int width = 1 + random.nextInt(3);
        switch (kill % 5) {
          case 0 -> job.killDuringUpdate(random, ledger(output, width));
          case 1 -> job.killDuringRescale(random, width);
          case 2 -> job.killDuringSavepoint(random, ledger(output, width));
          case 3 -> {
            job.killDuringCheckpoint();
            job.resume();
          }
          default -> {
            job.kill();
            job.resume();
          }
        }
      }
      assertFinishesExactly(job, output);
    }
  }

  /** A drain cuts the input short, so the output is compared with that of so short an input. */
  @Test
  void aKilledDrainIsFinishedByTheResume(@TempDir Path folder) throws Exception {
    Random random = new Random(SEED);
    int kills = 0;
    for (int drains = 0; kills <= KILLS / KILLS_PER_DRAIN; drains++) {
      assertThat(drains).as("drains, too few of them killed in time").isLessThan(10 * (kills + 1));
      Path home = Files.createDirectory(folder.resolve("drain-" + drains));
      Path output = Files.createDirectory(home.resolve("output"));
      try (Product product = new Product(home)) {
        JobUnderTest job = new JobUnderTest(product, ledger(output, 1));
        job.runUntil(
            () -> output.toFile().list((parent, name) -> name.startsWith("period")).length > 0);
        Thread.sleep(random.nextInt(LONGEST_LIFE_MILLIS));
        if (!job.killDuringDrain(random)) {
          continue;
        }
        kills++;
        job.resume();
        job.run("wait");
      }
      List<String> drained = withoutArchive(linesByWindow(output));
      long read = drained.stream().filter(line -> line.contains("balance")).count();
      assertThat(drained).isNotEmpty().isEqualTo(withoutArchive(undisturbed(read, home)));
    }
  }

  /** Its source is another, which the drain cuts elsewhere. */
  private static List<String> withoutArchive(List<String> lines) {
    return lines.stream().filter(line -> !line.startsWith("archive")).toList();
  }

  private static void assertFinishesExactly(JobUnderTest job, Path output) throws IOException {
    Files.createFile(output.resolve("hurry"));
    job.run("wait");
    assertThat(linesByWindow(output)).isEqualTo(undisturbed);
    assertThat(job.run("metrics").out()).containsPattern(booked());
  }

  /** Every third kill aims at a checkpoint; if none has hit, more follow until one does. */
  private static void killAndResume(JobUnderTest job, Random random) throws InterruptedException {
    int kills = 0;
    int duringCheckpoints = 0;
    for (; kills < PLAIN_KILLS || duringCheckpoints == 0; kills++) {
      assertThat(kills).as("kills, none during a checkpoint").isLessThan(PLAIN_KILLS + 30);
      // Without this wait, the kill often falls while the job still reads its checkpoint.
      if (kills == 0 || random.nextInt(4) > 0) {
        job.awaitCheckpoint();
      }
      Thread.sleep(random.nextInt(LONGEST_LIFE_MILLIS));
      if (kills % 3 == 1 || kills >= PLAIN_KILLS) {
        duringCheckpoints += job.killDuringCheckpoint() ? 1 : 0;
      } else {
        job.kill();
      }
      job.resume();
    }
    System.out.printf("%d kills, at least %d during a checkpoint%n", kills, duringCheckpoints);
  }

  private static String booked() {
    String digits = String.format(Locale.ROOT, "%,d", ENTRIES).replace(",", ",?");
    return "ledger::booked\\b.*\\s" + digits + "\\b";
  }

  /** Each line after its file's name, less the shard, which Beam picks at random. */
  private static List<String> linesByWindow(Path output) throws IOException {
    List<String> lines = new ArrayList<>();
    try (Stream<Path> files = Files.list(output)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String window = file.getFileName().toString().replaceFirst("-\\d+-of-\\d+$", "");
        Files.readAllLines(file).forEach(line -> lines.add(window + ": " + line));
      }
    }
    Collections.sort(lines);
    return lines;
  }
}
