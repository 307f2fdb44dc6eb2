package io.streamsbeam.tests.kit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** A process that a test started, and the files that take its output. */
public record Started(Process process, Path outFile, Path errFile) {
  /** How long a test waits for anything. Only a fault should ever reach it. */
  public static final Duration PATIENCE = Duration.ofMinutes(5);

  public String out() {
    return read(outFile);
  }

  public String err() {
    return read(errFile);
  }

  /** Waits until either stream has shown this text. */
  public Started awaitOutput(String text) {
    await()
        .atMost(PATIENCE)
        .until(() -> !process.isAlive() || out().contains(text) || err().contains(text));
    if (!out().contains(text) && !err().contains(text)) {
      throw new AssertionError("Ended without printing '" + text + "': " + finish());
    }
    return this;
  }

  /** Sends a signal, such as {@code INT} or {@code TERM}. */
  public Started signal(String name) throws IOException, InterruptedException {
    new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().waitFor();
    return this;
  }

  /** Waits until the process ends. */
  public Outcome finish() {
    return finish(PATIENCE);
  }

  /** For a script that runs many commands. */
  public Outcome finish(Duration limit) {
    try {
      if (!process.waitFor(limit.toSeconds(), TimeUnit.SECONDS)) {
        throw new AssertionError("Still running.\nstdout: " + out() + "\nstderr: " + err());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError(e);
    }
    return new Outcome(process.exitValue(), out(), err());
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
