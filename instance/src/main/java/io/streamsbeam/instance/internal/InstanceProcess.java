package io.streamsbeam.instance.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.OwnSession;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Starts and stops an instance in another process. */
public final class InstanceProcess {
  private static final Duration START_LIMIT = Duration.ofMinutes(2);
  private static final Duration STOP_LIMIT = Duration.ofSeconds(30);
  private static final long POLL_MILLIS = 25;

  private final InstanceFolder folder;

  public InstanceProcess(InstanceFolder folder) {
    this.folder = folder;
  }

  /**
   * Runs a command that starts an instance, apart from this terminal, and waits until it serves.
   */
  public InstanceRecord start(List<String> command, Map<String, String> environment)
      throws IOException, InterruptedException {
    folder.create();
    if (folder.isLocked()) {
      throw folder.alreadyRunning();
    }
    long logStart = folder.log().toFile().length();
    var builder = new ProcessBuilder(OwnSession.command(command, environment));
    builder.environment().clear();
    builder.environment().putAll(environment);
    builder.redirectErrorStream(true).redirectOutput(Redirect.appendTo(folder.log().toFile()));
    Process process = builder.start();
    process.getOutputStream().close();

    long start = System.nanoTime();
    while (!process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
      Optional<InstanceRecord> running = folder.running().filter(r -> r.pid() == process.pid());
      if (running.isPresent()) {
        return running.get();
      }
      if (System.nanoTime() - start > START_LIMIT.toNanos()) {
        process.destroyForcibly();
        throw new StreamsException(
            StreamsException.Kind.TIMEOUT,
            "The instance did not start within %d s. See %s."
                .formatted(START_LIMIT.toSeconds(), UserText.quote(folder.log())),
            null);
      }
    }
    throw failureOf(process, logStart);
  }

  private StreamsException failureOf(Process process, long logStart) throws IOException {
    String output;
    try (InputStream log = Files.newInputStream(folder.log())) {
      log.skipNBytes(logStart);
      output = new String(log.readNBytes(16 << 10), UTF_8).strip();
    }
    String label = "error: ";
    int error = output.lastIndexOf(label);
    return error >= 0
        ? StreamsException.input(output.substring(error + label.length()))
        : StreamsException.service(
            "The instance ended with status %d as it started. See %s."
                .formatted(process.exitValue(), UserText.quote(folder.log())));
  }

  /** Stops the instance, and returns what it was. Its jobs go on. */
  public Optional<InstanceRecord> stop() throws IOException, InterruptedException {
    Optional<InstanceRecord> running = folder.running();
    if (running.isEmpty()) {
      return running;
    }
    long pid = running.get().pid();
    Optional<ProcessHandle> process = ProcessHandle.of(pid);
    if (process.filter(ProcessHandle::destroy).isPresent() && !awaitUnlocked()) {
      process.ifPresent(ProcessHandle::destroyForcibly);
      awaitUnlocked();
    }
    if (folder.running().equals(running)) {
      throw StreamsException.service(
          "Cannot stop the instance, process %d. Stop it as the user, and on the machine, that started it."
              .formatted(pid));
    }
    return running;
  }

  private boolean awaitUnlocked() throws IOException, InterruptedException {
    long start = System.nanoTime();
    while (folder.isLocked()) {
      if (System.nanoTime() - start > STOP_LIMIT.toNanos()) {
        return false;
      }
      Thread.sleep(POLL_MILLIS);
    }
    return true;
  }
}
