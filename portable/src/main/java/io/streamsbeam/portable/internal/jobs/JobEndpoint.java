package io.streamsbeam.portable.internal.jobs;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.portable.internal.fn.LoopbackServers;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Server;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.netty.NettyServerBuilder;
import org.jspecify.annotations.Nullable;

/** One port with all that an SDK's client calls. */
public final class JobEndpoint {
  private static final String TOKEN_HEADER = "streams-beam-token";

  private final JobApiService jobs;
  private final Server server;
  private final @Nullable String token;

  private JobEndpoint(int port, @Nullable String token, JobOptions options) throws IOException {
    this.token = token;
    ArtifactStaging staging = new ArtifactStaging();
    jobs = new JobApiService(staging, options, this::address);
    NettyServerBuilder builder =
        LoopbackServers.on(port)
            .addService(jobs)
            .addService(staging)
            .addService(new JavaExpansion());
    if (token != null) {
      builder.intercept(LoopbackServers.admitting(TOKEN_HEADER, LoopbackServers.matching(token)));
    }
    server = builder.build().start();
  }

  /** For every user of this machine, since Beam's clients send no credentials. */
  public static JobEndpoint open(int port, JobOptions options) {
    try {
      return new JobEndpoint(port, null, options);
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot listen on port %d (%s). Choose another with --port."
              .formatted(port, Objects.requireNonNullElse(e.getCause(), e).getMessage()),
          e);
    }
  }

  /** Only for who can read the file, which gets the address and a token. */
  public static JobEndpoint privateTo(Path file, JobOptions options) throws IOException {
    JobEndpoint endpoint = new JobEndpoint(0, UUID.randomUUID().toString(), options);
    AtomicFile.writeText(file, endpoint.address() + " " + endpoint.token);
    return endpoint;
  }

  public String address() {
    return LoopbackServers.addressOf(server);
  }

  public boolean hasJobs() {
    return !jobs.handles().isEmpty();
  }

  /** Why the latest job that was refused was. */
  public Optional<RuntimeException> refusal() {
    return jobs.refusal();
  }

  public void cancelAttachedJobs() throws InterruptedException {
    List<JobHandle> attached = jobs.handles().stream().filter(JobHandle::attached).toList();
    attached.forEach(JobHandle::cancel);
    for (JobHandle job : attached) {
      job.await(Duration.ofSeconds(30));
    }
  }

  public void awaitEnd() throws InterruptedException {
    server.awaitTermination();
  }
}
