package io.streamsbeam.context.flink.internal.worker;

import io.streamsbeam.harness.internal.PoolClient;
import io.streamsbeam.sdk.StreamsException;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StartWorkerRequest;
import org.apache.beam.model.pipeline.v1.Endpoints.ApiServiceDescriptor;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.StatusRuntimeException;

/** A harness from a worker pool. */
final class PoolHarness {
  private PoolHarness() {}

  static StartedHarness start(
      ApiServiceDescriptor pool, StartWorkerRequest request, boolean loopback, HarnessStart start)
      throws Exception {
    String name = (loopback ? "the submitting process at " : "the worker pool at ") + pool.getUrl();
    PoolClient client = new PoolClient(pool);
    try {
      client.start(request, name, start.limit());
    } catch (StatusRuntimeException e) {
      throw StreamsException.service(
          "The task manager cannot reach %s (%s). %s"
              .formatted(
                  name,
                  e.getStatus().getCode(),
                  loopback
                      ? "LOOPBACK works only with task managers on that machine."
                      : "Run streams-beam-harness --worker_pool on every task manager's machine."));
    }
    String harness = "The harness of " + name;
    String workerId = request.getWorkerId();
    try {
      return new StartedHarness(
          harness, start.await(workerId, harness, () -> {}), () -> client.stop(workerId));
    } catch (Exception e) {
      client.stop(workerId);
      throw e;
    }
  }
}
