package io.streamsbeam.tests.benchmark.driver;

import io.streamsbeam.tests.benchmark.driver.Stopwatch.FailedRun;
import io.streamsbeam.tests.benchmark.loads.Data;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The instance and the subscriber that a publishing job needs. All three share one log. */
final class TopicPeers implements AutoCloseable {
  private final ProcessBuilder publisher;
  private final Path log;
  private final Instant deadline;
  private final List<Process> started = new ArrayList<>();

  TopicPeers(ProcessBuilder publisher, Path log, Duration limit) {
    this.publisher = publisher;
    this.log = log;
    this.deadline = Instant.now().plus(limit);
  }

  /** Returns the subscriber, once it is connected. */
  Process start() throws IOException, InterruptedException, FailedRun {
    Path brokerFile =
        Path.of(publisher.environment().get("STREAMS_BEAM_HOME"), "instance/broker.json");
    Process instance = launch(List.of(publisher.command().get(0), "instance", "start", "--port=0"));
    while (!Files.exists(brokerFile)) {
      pause(instance);
    }
    List<String> command = new ArrayList<>(publisher.command());
    command.add("--subscriber=true");
    Process subscriber = launch(command);
    while (!Files.readAllLines(log).contains(Data.SUBSCRIBED)) {
      pause(subscriber);
    }
    return subscriber;
  }

  private Process launch(List<String> command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(publisher.directory())
            .redirectErrorStream(true)
            .redirectOutput(publisher.redirectOutput());
    builder.environment().putAll(publisher.environment());
    Process process = builder.start();
    started.add(process);
    return process;
  }

  private void pause(Process awaited) throws InterruptedException, FailedRun {
    if (awaited.waitFor(50, TimeUnit.MILLISECONDS) || Instant.now().isAfter(deadline)) {
      throw new FailedRun("the instance or the subscriber did not start; see " + log);
    }
  }

  @Override
  public void close() {
    for (Process process : started) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().onExit().join();
    }
  }
}
