package io.streamsbeam.context.flink.internal.worker;

import io.streamsbeam.sdk.StreamsException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StartWorkerRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StopWorkerRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnExternalWorkerPoolGrpc;
import org.apache.beam.model.fnexecution.v1.BeamFnExternalWorkerPoolGrpc.BeamFnExternalWorkerPoolBlockingStub;
import org.apache.beam.model.pipeline.v1.Endpoints.ApiServiceDescriptor;
import org.apache.beam.sdk.fn.channel.ManagedChannelFactory;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.ManagedChannel;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.StatusRuntimeException;

/** A harness from a worker pool. Beam's own client waits without limit for a pool that is mute. */
final class PoolHarness {
  private static final int STOP_SECONDS = 2;

  private PoolHarness() {}

  static StartedHarness start(
      ApiServiceDescriptor pool, StartWorkerRequest request, boolean loopback, HarnessStart start)
      throws Exception {
    String name = (loopback ? "the submitting process at " : "the worker pool at ") + pool.getUrl();
    String error;
    try {
      error = call(pool, start.limit().toSeconds(), stub -> stub.startWorker(request).getError());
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
    if (!error.isEmpty()) {
      throw StreamsException.service("No harness came from " + name + ": " + error);
    }
    String harness = "The harness of " + name;
    String workerId = request.getWorkerId();
    try {
      return new StartedHarness(
          harness, start.await(workerId, harness, () -> {}), () -> stop(pool, workerId));
    } catch (Exception e) {
      stop(pool, workerId);
      throw e;
    }
  }

  private static void stop(ApiServiceDescriptor pool, String workerId) {
    StopWorkerRequest request = StopWorkerRequest.newBuilder().setWorkerId(workerId).build();
    try {
      call(pool, STOP_SECONDS, stub -> stub.stopWorker(request));
    } catch (StatusRuntimeException poolIsGone) {
      // Its harness also ends when we hang up.
    }
  }

  private static <T> T call(
      ApiServiceDescriptor pool,
      long seconds,
      Function<BeamFnExternalWorkerPoolBlockingStub, T> call) {
    ManagedChannel channel = ManagedChannelFactory.createDefault().forDescriptor(pool);
    try {
      return call.apply(
          BeamFnExternalWorkerPoolGrpc.newBlockingStub(channel)
              .withDeadlineAfter(seconds, TimeUnit.SECONDS));
    } finally {
      channel.shutdownNow();
    }
  }
}
