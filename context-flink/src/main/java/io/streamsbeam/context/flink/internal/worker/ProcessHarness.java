package io.streamsbeam.context.flink.internal.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.beam.model.pipeline.v1.RunnerApi.ProcessPayload;

/**
 * A PROCESS harness. Beam's own version drops the process's output, which holds the cause of a
 * failure, and leaves the children of a script running.
 */
final class ProcessHarness implements AutoCloseable {
  private static final int STOP_SECONDS = 2;

  private final String name;
  private final Process process;
  private final Thread copier;
  private volatile String lastLine = "";

  private ProcessHarness(String name, Process process, PrintStream out) {
    this.name = name;
    this.process = process;
    copier = new Thread(() -> copyOutput(out), "harness-output");
    copier.setDaemon(true);
  }

  static StartedHarness start(
      ProcessPayload payload, String workerId, String provisionEndpoint, HarnessStart start)
      throws Exception {
    String command = payload.getCommand();
    String name = "The harness command " + UserText.quote(command);
    ProcessBuilder builder =
        new ProcessBuilder(
                command.startsWith("~") ? UserPaths.parse(command, name).toString() : command,
                "--id=" + workerId,
                "--provision_endpoint=" + provisionEndpoint)
            .redirectErrorStream(true);
    builder.environment().putAll(payload.getEnvMap());
    ProcessHarness harness;
    try {
      harness = new ProcessHarness(name, builder.start(), System.out);
    } catch (IOException e) {
      throw StreamsException.input(
          ("%s cannot be started (%s). It must be one program, without arguments, that every task"
                  + " manager has.")
              .formatted(name, e.getCause() == null ? e.getMessage() : e.getCause().getMessage()));
    }
    harness.copier.start();
    try {
      return new StartedHarness(name, start.await(workerId, name, harness::checkAlive), harness);
    } catch (Exception e) {
      harness.close();
      throw e;
    }
  }

  private void copyOutput(PrintStream out) {
    try (BufferedReader lines = process.inputReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        out.println(line);
        // Frames of a stack trace say less than the line above them.
        if (!line.isBlank() && !line.startsWith("\t")) {
          lastLine = line;
        }
      }
    } catch (IOException closedByDestroy) {
      // There is nothing more to copy.
    }
  }

  private void checkAlive() {
    if (process.isAlive()) {
      return;
    }
    try {
      copier.join(TimeUnit.SECONDS.toMillis(1));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw StreamsException.service(
        "%s exited with status %d before it connected.%s"
            .formatted(
                name,
                process.exitValue(),
                lastLine.isEmpty() ? "" : " Its last output: " + UserText.quote(lastLine)));
  }

  @Override
  public void close() {
    List<ProcessHandle> descendants = process.descendants().toList();
    descendants.forEach(ProcessHandle::destroy);
    process.toHandle().destroy();
    try {
      process.waitFor(STOP_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    descendants.forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly();
  }
}
