package io.streamsbeam.context.flink.internal.harness;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.beam.model.fnexecution.v1.ProvisionApi.GetProvisionInfoRequest;
import org.apache.beam.model.fnexecution.v1.ProvisionApi.ProvisionInfo;
import org.apache.beam.model.fnexecution.v1.ProvisionServiceGrpc;
import org.apache.beam.model.jobmanagement.v1.ArtifactApi.GetArtifactRequest;
import org.apache.beam.model.jobmanagement.v1.ArtifactApi.GetArtifactResponse;
import org.apache.beam.model.jobmanagement.v1.ArtifactRetrievalServiceGrpc;
import org.apache.beam.model.pipeline.v1.Endpoints.ApiServiceDescriptor;
import org.apache.beam.model.pipeline.v1.RunnerApi.ArtifactInformation;
import org.apache.beam.sdk.fn.channel.AddHarnessIdInterceptor;
import org.apache.beam.sdk.fn.channel.ManagedChannelFactory;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.ConnectivityState;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.ManagedChannel;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Status;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.StatusRuntimeException;

/**
 * A harness's connection to the task manager's services that describe the job and serve its jars.
 */
final class Provision implements AutoCloseable {
  private static final int ANSWER_SECONDS = 60;

  private final String endpoint;
  private final ManagedChannelFactory channels;
  private final ManagedChannel channel;

  Provision(String workerId, String endpoint) {
    this.endpoint = endpoint;
    channels =
        ManagedChannelFactory.createDefault()
            .withInterceptors(List.of(AddHarnessIdInterceptor.create(workerId)));
    channel = channels.forDescriptor(ApiServiceDescriptor.newBuilder().setUrl(endpoint).build());
  }

  ProvisionInfo info() {
    try {
      return ask();
    } catch (StatusRuntimeException e) {
      throw StreamsException.service(
          ("Cannot reach the task manager at %s (%s). It listens on loopback, so a harness must run"
                  + " on its machine.")
              .formatted(endpoint, e.getStatus().getCode()),
          e);
    }
  }

  private ProvisionInfo ask() {
    return ProvisionServiceGrpc.newBlockingStub(channel)
        .withDeadlineAfter(ANSWER_SECONDS, TimeUnit.SECONDS)
        .getProvisionInfo(GetProvisionInfoRequest.getDefaultInstance())
        .getInfo();
  }

  /** Fetches the job's jars, and returns them in class path order. */
  List<Path> download(ProvisionInfo info, Path folder) throws IOException {
    ManagedChannel artifacts = channels.forDescriptor(info.getArtifactEndpoint());
    try {
      List<Path> jars = new ArrayList<>();
      for (ArtifactInformation artifact : info.getDependenciesList()) {
        Path jar = folder.resolve(jars.size() + ".jar");
        Iterator<GetArtifactResponse> chunks =
            ArtifactRetrievalServiceGrpc.newBlockingStub(artifacts)
                .getArtifact(GetArtifactRequest.newBuilder().setArtifact(artifact).build());
        try (OutputStream out = Files.newOutputStream(jar)) {
          while (chunks.hasNext()) {
            chunks.next().getData().writeTo(out);
          }
        }
        jars.add(jar);
      }
      return jars;
    } finally {
      artifacts.shutdownNow();
    }
  }

  /** Runs the action once the task manager has stopped serving this harness, or has died. */
  void whenGone(Runnable action) {
    channel.notifyWhenStateChanged(
        ConnectivityState.READY,
        () -> {
          try {
            // An idle connection is closed too.
            ask();
          } catch (StatusRuntimeException e) {
            if (e.getStatus().getCode() != Status.Code.DEADLINE_EXCEEDED) {
              action.run();
              return;
            }
          }
          whenGone(action);
        });
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }
}
