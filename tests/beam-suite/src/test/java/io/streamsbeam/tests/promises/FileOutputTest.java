package io.streamsbeam.tests.promises;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.engine.internal.SavedState;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.beam.sdk.io.FileIO;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Bounded file sinks that leave the number of shards to the runner. */
final class FileOutputTest {
  private static final int LINES = 400;

  @TempDir private Path folder;
  @TempDir private Path output;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--jobName=defaults",
        "--bundleSize=10",
        "--bundleMillis=1",
        "--checkpointMillis=1"
      })
  void noFileIsLostHoweverTheInputIsBundled(String option) throws IOException {
    try (Job job = new Job(folder, "--parallelWidths=3", option)) {
      lines(job).apply(FileIO.<String>write().via(TextIO.sink()).to(output.toString()));
      job.start().endsAs(JobState.DONE);
    }

    assertThat(written()).hasSize(LINES).doesNotHaveDuplicates();
    assertThat(output.toFile().list((parent, name) -> name.contains("00000-of-"))).hasSize(1);
  }

  @Test
  void aJobThatFailsWhileItRenamesItsShardsResumesWithEveryLineOnce() throws IOException {
    Path inTheWay = Files.createFile(output.resolve("00020"));
    try (Job job =
        new Job(folder, "--checkpointMillis=3600000", "--parallelWidths=3", "--bundleSize=10")) {
      lines(job).apply(TextIO.write().to(output + "/").withShardNameTemplate("SSSSS/lines"));
      assertThat(job.start().failure().step()).endsWith("Finalize");
      Files.delete(inTheWay);
      job.start().endsAs(JobState.DONE);
    }

    assertThat(written()).hasSize(LINES).doesNotHaveDuplicates();
  }

  @Test
  void aRunOfTheSameGraphLeavesTheTemporaryFilesOfAnotherAlone(@TempDir Path otherFolder)
      throws IOException {
    Path inTheWay = Files.createFile(output.resolve("00000"));
    try (Job job = new Job(folder, "--checkpointMillis=3600000")) {
      lines(job)
          .apply(
              TextIO.write()
                  .to(output + "/")
                  .withNumShards(1)
                  .withShardNameTemplate("SSSSS/lines"));
      assertThat(job.start().failure().step()).endsWith("Finalize");
      Files.delete(inTheWay);

      try (Job other = job.anotherRun(otherFolder)) {
        other.start().endsAs(JobState.DONE);
      }
      Files.delete(output.resolve("00000/lines"));
      job.start().endsAs(JobState.DONE);
    }

    assertThat(written()).hasSize(LINES);
    assertThat(output.toFile().list()).containsExactly("00000");
  }

  private void writeWindows(Job job, Partition partition) {
    Reading.SOURCE
        .of(job, partition)
        .apply(Window.into(FixedWindows.of(Duration.millis(10))))
        .apply(MapElements.into(TypeDescriptors.strings()).via(n -> "" + n))
        .apply(TextIO.write().to(output + "/part").withWindowedWrites().withNumShards(1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWindowedSinkLeavesNothingOfAnAttemptThatWasCutShort(
      boolean updated, @TempDir Path nextFolder) throws IOException {
    Partition partition = new Partition().send(0, 15).advanceTo(10);
    try (Job job = new Job(folder, "--checkpointMillis=3600000");
        Job next = new Job(nextFolder)) {
      writeWindows(job, partition);
      job.start()
          .runUntil(
              () ->
                  Arrays.stream(output.toFile().listFiles())
                      .anyMatch(temporary -> temporary.list().length > 0));
      if (updated) {
        job.suspend();
        writeWindows(next, partition);
        next.from(new SavedState(folder.resolve("checkpoints"), Map.of(), false, null));
      } else {
        job.close();
      }

      partition.finish();
      (updated ? next : job).start().endsAs(JobState.DONE);
    }

    assertThat(written()).hasSize(15).doesNotHaveDuplicates();
    assertThat(output.toFile().list()).hasSize(2).allMatch(name -> name.startsWith("part"));
  }

  private static PCollection<String> lines(Job job) {
    return job.pipeline()
        .apply(GenerateSequence.from(0).to(LINES))
        .apply(MapElements.into(TypeDescriptors.strings()).via(FileOutputTest::slowly));
  }

  private static String slowly(long number) {
    LockSupport.parkNanos(1_000_000);
    return Long.toString(number);
  }

  private List<String> written() throws IOException {
    List<String> lines = new ArrayList<>();
    try (Stream<Path> files = Files.walk(output)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (!output.relativize(file).toString().startsWith(".temp-beam")) {
          lines.addAll(Files.readAllLines(file));
        }
      }
    }
    return lines;
  }
}
