package io.streamsbeam.context.flink.internal.worker;

import io.streamsbeam.harness.internal.HarnessProcess;
import io.streamsbeam.sdk.StreamsException;
import org.apache.beam.model.pipeline.v1.RunnerApi.ProcessPayload;

/** A PROCESS harness. */
final class ProcessHarness {
  private ProcessHarness() {}

  static StartedHarness start(
      ProcessPayload payload, String workerId, String provisionEndpoint, HarnessStart start)
      throws Exception {
    String name = HarnessProcess.nameOf(payload);
    HarnessProcess process =
        HarnessProcess.start(payload, workerId, provisionEndpoint, "every task manager");
    try {
      return new StartedHarness(
          name, start.await(workerId, name, () -> checkAlive(process, name)), process);
    } catch (Exception e) {
      process.close();
      throw e;
    }
  }

  private static void checkAlive(HarnessProcess process, String name) {
    if (!process.isAlive()) {
      throw StreamsException.service(
          "%s exited with status %d before it connected.%s"
              .formatted(name, process.exitStatus().join(), process.lastWords()));
    }
  }
}
