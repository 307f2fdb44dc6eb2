package io.streamsbeam.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RotatedLogTest {
  @TempDir Path folder;

  @Test
  void aReaderThatKeepsUpSeesEveryByteOnceAcrossRotationsAndWriters() throws IOException {
    Random random = new Random(1);
    RotatedLog log = new RotatedLog(folder.resolve("log"));
    StringBuilder written = new StringBuilder();
    ByteArrayOutputStream read = new ByteArrayOutputStream();
    long position = 0;
    for (int attempt = 0; attempt < 10; attempt++) {
      try (LogWriter writer = new LogWriter(log, 100)) {
        for (int i = 0; i < 50; i++) {
          String text = "é".repeat(random.nextInt(30)) + (random.nextBoolean() ? "\n" : "");
          writer.append(text);
          written.append(text);
          if (i % 3 == 0 || i == 49) {
            position = log.copy(position, read);
          }
        }
      }
    }

    assertThat(read.toString(UTF_8)).isEqualTo(written.toString());
    assertThat(position).isEqualTo(log.end());
  }

  @Test
  void onlyTheNewestLinesAreKeptAndTheyAreWhole() throws IOException {
    RotatedLog log = new RotatedLog(folder.resolve("log"));
    try (LogWriter writer = new LogWriter(log, 100)) {
      IntStream.range(1000, 2000).forEach(i -> writer.append("line " + i + "\n"));
    }
    ByteArrayOutputStream read = new ByteArrayOutputStream();

    assertThat(log.copy(0, read)).isEqualTo(10_000);
    assertThat(read.toString(UTF_8).lines())
        .containsExactlyElementsOf(IntStream.range(1950, 2000).mapToObj(i -> "line " + i).toList());
  }

  @Test
  void aLogThatCannotBeWrittenFailsNobodyAndTellsOfItsGapInPlaceAndAtTheEnd() throws IOException {
    RotatedLog log = new RotatedLog(Files.createFile(folder.resolve("log")));
    ByteArrayOutputStream read = new ByteArrayOutputStream();
    ByteArrayOutputStream terminal = new ByteArrayOutputStream();
    PrintStream before = System.err;
    System.setErr(new PrintStream(terminal, true, UTF_8));
    try (LogWriter writer = new LogWriter(log)) {
      writer.append("lost\n");
      writer.append("lost too\n");
      Files.delete(log.folder());
      writer.append("kept\n");
      writer.append("kept too\n");
      writer.noteLoss();
    } finally {
      System.setErr(before);
    }

    log.copy(0, read);
    String loss =
        "The job's log is incomplete: up to 14 bytes could not be written to %s (a file is in the way)."
            .formatted(log.folder());
    assertThat(read.toString(UTF_8).lines().map(line -> line.replaceFirst("^\\S+Z ", "")))
        .containsExactly(
            "",
            "The log is cut here: up to 14 bytes are missing (a file is in the way).",
            "kept",
            "kept too",
            loss);
    assertThat(terminal.toString(UTF_8)).isEqualTo("warning: " + loss + "\n");
  }
}
