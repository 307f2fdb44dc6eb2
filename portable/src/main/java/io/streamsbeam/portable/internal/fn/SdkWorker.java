package io.streamsbeam.portable.internal.fn;

import io.streamsbeam.engine.internal.run.JobServices;
import io.streamsbeam.engine.internal.run.JobStopped;
import io.streamsbeam.portable.internal.launch.Launched;
import io.streamsbeam.portable.internal.launch.Launchers;
import io.streamsbeam.portable.internal.prepare.SdkEnvironments;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.InstructionRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.InstructionResponse;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleDescriptor;
import org.apache.beam.model.pipeline.v1.RunnerApi.Environment;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Server;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.StreamObserver;
import org.jspecify.annotations.Nullable;

/** One harness, and the control stream to it. Any thread may use it. */
public final class SdkWorker {
  private static final long POLL_MILLIS = 20;

  /** A process closes its sockets before it can be asked why. */
  private static final long CAUSE_SECONDS = 2;

  private record Awaited(@Nullable String step, Consumer<InstructionResponse> taker) {}

  /** Also the harness's password. */
  private final String id = UUID.randomUUID().toString();

  private final Environment environment;
  private final String endpoint;
  private final JobServices job;
  private final Map<String, ProcessBundleDescriptor> descriptors = new ConcurrentHashMap<>();
  private final Map<String, Awaited> awaited = new ConcurrentHashMap<>();
  private final CompletableFuture<StreamObserver<InstructionRequest>> control =
      new CompletableFuture<>();
  private final List<Server> servers = new CopyOnWriteArrayList<>();
  private final Object starting = new Object();
  private volatile @Nullable Launched launched;
  private volatile boolean dismissed;

  /** The step whose bundle is the latest that has not ended. */
  private volatile @Nullable String busyStep;

  SdkWorker(Environment environment, String endpoint, JobServices job) {
    this.environment = environment;
    this.endpoint = endpoint;
    this.job = job;
  }

  String id() {
    return id;
  }

  Environment environment() {
    return environment;
  }

  String endpoint() {
    return endpoint;
  }

  void start(Launchers launchers) throws IOException {
    synchronized (starting) {
      job.ticker().checkRunning();
      if (launched == null) {
        Launched started = launchers.launch(environment, id, endpoint);
        launched = started;
        if (dismissed) {
          started.stop().run();
        }
        CompletableFuture<?> unused = started.end().thenAccept(end -> fail(end.describe()));
        awaitConnection(started, launchers.startLimit());
      }
    }
  }

  private void awaitConnection(Launched started, Duration limit) {
    long deadline = job.ticker().after(limit.toMillis());
    while (!isDone(control)) {
      job.ticker().checkRunning();
      if (job.ticker().exact() > deadline) {
        throw job.control()
            .fail(
                null,
                StreamsException.service(
                    "%s did not connect within %d s. Check that it starts Beam's harness, or raise --harnessStartSeconds."
                        .formatted(started.name(), limit.toSeconds())));
      }
    }
  }

  /** Takes the harness's control stream, and returns what reads it. */
  StreamObserver<InstructionResponse> connect(StreamObserver<InstructionRequest> requests) {
    if (!control.complete(requests) || dismissed) {
      requests.onCompleted();
      return LoopbackServers.reading(response -> {}, () -> {});
    }
    return LoopbackServers.reading(
        response -> {
          Awaited request = awaited.remove(response.getInstructionId());
          busyStep =
              awaited.values().stream()
                  .map(Awaited::step)
                  .filter(Objects::nonNull)
                  .findAny()
                  .orElse(null);
          if (request != null) {
            request.taker().accept(response);
          }
        },
        this::hungUp);
  }

  private void hungUp() {
    Launched started = launched;
    if (started != null && started.isProcess()) {
      CompletableFuture.delayedExecutor(CAUSE_SECONDS, TimeUnit.SECONDS)
          .execute(() -> fail("hung up while the job needed it."));
    } else {
      fail("hung up while the job needed it.");
    }
  }

  private void fail(String how) {
    Launched started = launched;
    if (!dismissed) {
      JobStopped unused =
          job.control()
              .fail(busyStep, failure(started == null ? "A harness" : started.name(), how));
    }
  }

  private static StreamsException failure(String name, String how) {
    return new StreamsException(StreamsException.Kind.FAILED, name + " " + how, null);
  }

  public void register(ProcessBundleDescriptor descriptor) {
    descriptors.put(descriptor.getId(), descriptor);
  }

  @Nullable ProcessBundleDescriptor descriptor(String descriptorId) {
    return descriptors.get(descriptorId);
  }

  /**
   * Sends a request, and returns its id. The answer is taken on a thread that must not be held up.
   */
  public synchronized String ask(
      InstructionRequest.Builder request,
      @Nullable String step,
      Consumer<InstructionResponse> taker) {
    String instruction = UUID.randomUUID().toString();
    if (!dismissed) {
      awaited.put(instruction, new Awaited(step, taker));
      busyStep = step;
      control.join().onNext(request.setInstructionId(instruction).build());
    }
    return instruction;
  }

  /** Keeps a server until the harness has ended, which would complain of its loss. */
  void keep(Server server) {
    servers.add(server);
  }

  /** Tells the harness to tear down its DoFns and end. */
  synchronized void dismiss() {
    dismissed = true;
    if (control.isDone()) {
      control.join().onCompleted();
    }
  }

  void end(BooleanSupplier mayWait) {
    Launched started = launched;
    if (started != null) {
      while (started.isProcess()
          && control.isDone()
          && !isDone(started.end())
          && mayWait.getAsBoolean()) {
        // It is tearing down.
      }
      Launched.End end = started.end().getNow(null);
      // Beam's boot programs exit with an error also when all went well.
      if (end != null && end.status() != 0 && environment.getUrn().equals(SdkEnvironments.PYTHON)) {
        job.control()
            .failInClosing(
                null,
                failure(started.name(), "could not tear down its steps. It " + end.describe()));
      }
      started.stop().run();
    }
    servers.forEach(Server::shutdown);
  }

  /** Waits for a moment. A job that stops says so on its ticker, so an interrupt means nothing. */
  private static boolean isDone(CompletableFuture<?> future) {
    try {
      future.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
      return true;
    } catch (InterruptedException | ExecutionException | TimeoutException notYet) {
      return future.isDone();
    }
  }
}
