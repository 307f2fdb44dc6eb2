package io.streamsbeam.portable.internal.jobs;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.portable.internal.fn.LoopbackServers;
import io.streamsbeam.portable.internal.launch.Artifacts;
import io.streamsbeam.portable.internal.prepare.SdkEnvironments;
import io.streamsbeam.sdk.StreamsException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.beam.model.jobmanagement.v1.ArtifactApi.ArtifactRequestWrapper;
import org.apache.beam.model.jobmanagement.v1.ArtifactApi.ArtifactResponseWrapper;
import org.apache.beam.model.jobmanagement.v1.ArtifactApi.GetArtifactRequest;
import org.apache.beam.model.jobmanagement.v1.ArtifactStagingServiceGrpc;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.ArtifactInformation;
import org.apache.beam.model.pipeline.v1.RunnerApi.Environment;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Status;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.StreamObserver;
import org.jspecify.annotations.Nullable;

/** Fetches a pipeline's files from its client, and makes them part of the pipeline. */
final class ArtifactStaging extends ArtifactStagingServiceGrpc.ArtifactStagingServiceImplBase {
  private static final int MOST_BYTES = 512 << 20;

  /** By the staging token. */
  private final Map<String, Session> sessions = new ConcurrentHashMap<>();

  private record Session(
      RunnerApi.Pipeline pipeline, Map<ArtifactInformation, ByteString> fetched) {
    Stream<ArtifactInformation> missing() {
      return pipeline.getComponents().getEnvironmentsMap().values().stream()
          .filter(environment -> !SdkEnvironments.isInEngine(environment))
          .flatMap(
              environment -> SdkEnvironments.chosen(environment).getDependenciesList().stream())
          .filter(
              artifact ->
                  !artifact.getTypeUrn().equals(SdkEnvironments.EMBEDDED_ARTIFACT)
                      && !fetched.containsKey(artifact));
    }
  }

  void expect(String token, RunnerApi.Pipeline pipeline) {
    sessions.put(token, new Session(pipeline, new ConcurrentHashMap<>()));
  }

  void forget(String token) {
    sessions.remove(token);
  }

  RunnerApi.Pipeline complete(String token) {
    Session session = requireNonNull(sessions.remove(token));
    if (session.missing().findAny().isPresent()) {
      throw StreamsException.input("The client has not staged all of the pipeline's files.");
    }
    RunnerApi.Pipeline.Builder pipeline = session.pipeline().toBuilder();
    session
        .pipeline()
        .getComponents()
        .getEnvironmentsMap()
        .forEach(
            (id, given) -> {
              if (!SdkEnvironments.isInEngine(given)) {
                Environment.Builder environment = SdkEnvironments.chosen(given).toBuilder();
                for (int i = 0; i < environment.getDependenciesCount(); i++) {
                  ByteString bytes = session.fetched().get(environment.getDependencies(i));
                  if (bytes != null) {
                    environment.setDependencies(
                        i, Artifacts.embed(environment.getDependencies(i), bytes));
                  }
                }
                pipeline.getComponentsBuilder().putEnvironments(id, environment.build());
              }
            });
    return pipeline.build();
  }

  @Override
  public StreamObserver<ArtifactResponseWrapper> reverseArtifactRetrievalService(
      StreamObserver<ArtifactRequestWrapper> requests) {
    return LoopbackServers.reading(new Fetch(LoopbackServers.lenient(requests))::take, () -> {});
  }

  /** The client first names its session. Then we ask for one file after another. */
  private final class Fetch {
    private final StreamObserver<ArtifactRequestWrapper> client;
    private @Nullable Session session;
    private @Nullable ArtifactInformation asked;
    private ByteString bytes = ByteString.EMPTY;
    private long total;
    private boolean ended;

    Fetch(StreamObserver<ArtifactRequestWrapper> client) {
      this.client = client;
    }

    void take(ArtifactResponseWrapper message) {
      if (ended) {
        return;
      }
      try {
        if (session == null) {
          session =
              Optional.ofNullable(sessions.get(message.getStagingToken()))
                  .orElseThrow(
                      () -> StreamsException.input("No job was prepared with this token."));
        } else if (!add(message)) {
          return;
        }
        askNext(session);
      } catch (StreamsException e) {
        ended = true;
        client.onError(Status.INVALID_ARGUMENT.withDescription(e.getMessage()).asException());
      }
    }

    /** Tells whether the file is whole. */
    private boolean add(ArtifactResponseWrapper message) {
      ByteString more = message.getGetArtifactResponse().getData();
      total += more.size();
      if (total > MOST_BYTES) {
        throw StreamsException.input(
            "The pipeline's files are larger than the limit of %d MiB. Install them where the harness runs."
                .formatted(MOST_BYTES >> 20));
      }
      bytes = bytes.concat(more);
      if (message.getIsLast()) {
        requireNonNull(session).fetched().put(requireNonNull(asked), bytes);
        bytes = ByteString.EMPTY;
      }
      return message.getIsLast();
    }

    private void askNext(Session open) {
      asked = open.missing().findFirst().orElse(null);
      ended = asked == null;
      if (asked == null) {
        client.onCompleted();
      } else {
        client.onNext(
            ArtifactRequestWrapper.newBuilder()
                .setGetArtifact(GetArtifactRequest.newBuilder().setArtifact(asked))
                .build());
      }
    }
  }
}
