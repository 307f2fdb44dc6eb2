package io.streamsbeam.harness.internal;

import io.streamsbeam.sdk.StreamsException;
import java.time.Duration;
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

/** Calls a worker pool. Beam's own client waits without limit for a pool that is mute. */
public record PoolClient(ApiServiceDescriptor pool) {
  private static final int STOP_SECONDS = 2;

  /**
   * Asks for a harness, which then connects by itself.
   *
   * @param name describes the pool to the user
   * @throws StatusRuntimeException if the pool does not answer
   */
  public void start(StartWorkerRequest request, String name, Duration limit) {
    String error = call(limit.toSeconds(), stub -> stub.startWorker(request).getError());
    if (!error.isEmpty()) {
      throw StreamsException.service("No harness came from " + name + ": " + error);
    }
  }

  public void stop(String workerId) {
    StopWorkerRequest request = StopWorkerRequest.newBuilder().setWorkerId(workerId).build();
    try {
      call(STOP_SECONDS, stub -> stub.stopWorker(request));
    } catch (StatusRuntimeException poolIsGone) {
      // Its harness also ends when we hang up.
    }
  }

  private <T> T call(long seconds, Function<BeamFnExternalWorkerPoolBlockingStub, T> call) {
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
