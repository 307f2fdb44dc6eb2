package io.streamsbeam.context.flink.internal.worker;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StartWorkerRequest;
import org.apache.beam.model.pipeline.v1.Endpoints.ApiServiceDescriptor;
import org.apache.beam.model.pipeline.v1.RunnerApi.ProcessPayload;
import org.apache.beam.runners.fnexecution.control.MapControlClientPool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Harnesses that do not come up. */
class HarnessStartTest {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  @TempDir Path folder;

  private static HarnessStart within(Duration limit) {
    return new HarnessStart(MapControlClientPool.create(), limit);
  }

  private static void start(Path command, Duration limit) throws Exception {
    ProcessPayload payload =
        ProcessPayload.newBuilder().setCommand(command.toString()).putEnv("WHY", "no jar").build();
    ProcessHarness.start(payload, "w1", "unused", within(limit));
  }

  private Path script(String lines) throws IOException {
    Path script = Files.writeString(folder.resolve("my boot"), "#!/bin/sh\n" + lines);
    return Files.setPosixFilePermissions(script, PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void aCommandThatDoesNotExistIsNamed() {
    assertThatThrownBy(() -> start(folder.resolve("absent"), PATIENCE))
        .hasMessageContainingAll("absent' cannot be started", "No such file");
  }

  @Test
  void aCommandThatExitsShowsItsStatusAndLastWords() throws IOException {
    Path script = script("echo \"$1: $WHY\" >&2; exit 7");

    assertThatThrownBy(() -> start(script, PATIENCE))
        .hasMessageContainingAll("exited with status 7", "'--id=w1: no jar'");
  }

  @Test
  void aCommandThatNeverConnectsIsEndedWithItsChildren() throws IOException {
    Path script = script("trap '' TERM; sleep 600 & echo $! >\"$0.child\"; wait");

    assertThatThrownBy(() -> start(script, Duration.ofSeconds(2)))
        .hasMessageContainingAll("did not connect within 2 s", "--harnessStartSeconds");

    long child = Long.parseLong(Files.readString(Path.of(script + ".child")).strip());
    // An orphan that nobody has reaped yet is still listed, but has no program.
    await()
        .atMost(PATIENCE)
        .until(() -> ProcessHandle.of(child).flatMap(each -> each.info().command()).isEmpty());
  }

  @Test
  void aPoolThatIsNotThereIsNamed() throws IOException {
    try (Socket notListening = new Socket()) {
      notListening.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      String address = "127.0.0.1:" + notListening.getLocalPort();
      ApiServiceDescriptor pool = ApiServiceDescriptor.newBuilder().setUrl(address).build();

      assertThatThrownBy(
              () ->
                  PoolHarness.start(
                      pool, StartWorkerRequest.getDefaultInstance(), false, within(PATIENCE)))
          .hasMessageContainingAll("cannot reach the worker pool at " + address, "--worker_pool");
    }
  }
}
