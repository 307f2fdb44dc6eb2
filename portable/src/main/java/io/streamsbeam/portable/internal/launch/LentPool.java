package io.streamsbeam.portable.internal.launch;

import io.streamsbeam.portable.internal.fn.LoopbackServers;
import io.streamsbeam.portable.internal.prepare.SdkEnvironments;
import io.streamsbeam.sdk.StreamsException;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StartWorkerRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StartWorkerResponse;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StopWorkerRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StopWorkerResponse;
import org.apache.beam.model.fnexecution.v1.BeamFnExternalWorkerPoolGrpc;
import org.apache.beam.model.pipeline.v1.Endpoints.ApiServiceDescriptor;
import org.apache.beam.model.pipeline.v1.RunnerApi.Environment;
import org.apache.beam.model.pipeline.v1.RunnerApi.ExternalPayload;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Server;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.StreamObserver;
import org.jspecify.annotations.Nullable;

/** A worker pool for Flink, whose workers we fork. Only who has the pipeline knows its token. */
public final class LentPool extends BeamFnExternalWorkerPoolGrpc.BeamFnExternalWorkerPoolImplBase
    implements Closeable {
  private static final String TOKEN = "token";
  private static final long TEARDOWN_SECONDS = 10;

  private final Launchers launchers;
  private final Map<String, Environment> byToken = new ConcurrentHashMap<>();
  private final List<Launched> workers = new CopyOnWriteArrayList<>();
  private @Nullable Server server;

  public LentPool(Launchers launchers) {
    this.launchers = launchers;
  }

  /** The environment by which a runner gets workers of the given one. */
  public Environment serve(Environment forked) throws IOException {
    if (server == null) {
      server = LoopbackServers.on(0).addService(this).build().start();
    }
    String token = UUID.randomUUID().toString();
    byToken.put(token, forked);
    return forked.toBuilder()
        .clearDependencies()
        .setUrn(SdkEnvironments.EXTERNAL)
        .setPayload(
            ExternalPayload.newBuilder()
                .setEndpoint(
                    ApiServiceDescriptor.newBuilder().setUrl(LoopbackServers.addressOf(server)))
                .putParams(TOKEN, token)
                .build()
                .toByteString())
        .build();
  }

  @Override
  public void startWorker(StartWorkerRequest request, StreamObserver<StartWorkerResponse> caller) {
    StartWorkerResponse.Builder answer = StartWorkerResponse.newBuilder();
    Environment environment = byToken.get(request.getParamsOrDefault(TOKEN, ""));
    try {
      if (environment == null) {
        answer.setError("This pool is private to one job.");
      } else {
        workers.add(
            launchers.launch(
                environment, request.getWorkerId(), request.getControlEndpoint().getUrl()));
      }
    } catch (IOException | StreamsException e) {
      answer.setError(String.valueOf(e.getMessage()));
    }
    LoopbackServers.answer(caller, answer.build());
  }

  /** A worker ends once its task manager hangs up. */
  @Override
  public void stopWorker(StopWorkerRequest request, StreamObserver<StopWorkerResponse> caller) {
    LoopbackServers.answer(caller, StopWorkerResponse.getDefaultInstance());
  }

  @Override
  public void close() {
    Optional.ofNullable(server).ifPresent(Server::shutdown);
    CompletableFuture.allOf(
            workers.stream().map(Launched::end).toArray(CompletableFuture<?>[]::new))
        .completeOnTimeout(null, TEARDOWN_SECONDS, TimeUnit.SECONDS)
        .join();
    workers.forEach(worker -> worker.stop().run());
    launchers.close();
  }
}
