package io.streamsbeam.portable.internal.jobs;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.portable.internal.fn.LoopbackServers;
import io.streamsbeam.portable.internal.prepare.Preparation;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.store.internal.Failures;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.Logging;
import io.streamsbeam.translator.internal.RunnerHost;
import io.streamsbeam.translator.internal.TranslatedPipeline;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.beam.model.jobmanagement.v1.JobApi;
import org.apache.beam.model.jobmanagement.v1.JobServiceGrpc;
import org.apache.beam.model.pipeline.v1.Endpoints.ApiServiceDescriptor;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.util.Timestamps;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Status;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.StatusRuntimeException;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.ServerCallStreamObserver;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.StreamObserver;
import org.jspecify.annotations.Nullable;

/** The Job API. A job's id is that of its folder, so the job commands know it too. */
final class JobApiService extends JobServiceGrpc.JobServiceImplBase {
  /** Of jobs that have ended, and of those that were prepared and never run. */
  private static final int MOST_KEPT = 100;

  private static final Duration POLL = Duration.ofMillis(200);

  /** A client polls once it has asked this often. */
  private static final int POLLS = 3;

  private record Accepted(
      JobHandle handle,
      Consumer<RunnerHost.Use> observer,
      RunnerApi.Pipeline pipeline,
      AtomicInteger polls) {
    JobHandle polled() {
      if (polls.incrementAndGet() == POLLS) {
        observer.accept(RunnerHost.Use.POLL);
      }
      return handle;
    }
  }

  private final ArtifactStaging staging;
  private final JobOptions options;
  private final Supplier<String> address;

  // These two are under the monitor, oldest first.
  private final Map<String, JobApi.PrepareJobRequest> prepared = new LinkedHashMap<>();
  private final Map<String, Accepted> jobs = new LinkedHashMap<>();
  private volatile @Nullable RuntimeException refusal;

  JobApiService(ArtifactStaging staging, JobOptions options, Supplier<String> address) {
    this.staging = staging;
    this.options = options;
    this.address = address;
  }

  synchronized List<JobHandle> handles() {
    return jobs.values().stream().map(Accepted::handle).toList();
  }

  Optional<RuntimeException> refusal() {
    return Optional.ofNullable(refusal);
  }

  @Override
  public void describePipelineOptions(
      JobApi.DescribePipelineOptionsRequest request,
      StreamObserver<JobApi.DescribePipelineOptionsResponse> caller) {
    JobApi.DescribePipelineOptionsResponse.Builder answer =
        JobApi.DescribePipelineOptionsResponse.newBuilder();
    JobOptions.names()
        .forEach(
            name ->
                answer
                    .addOptionsBuilder()
                    .setName(name)
                    .setType(JobApi.PipelineOptionType.Enum.STRING));
    LoopbackServers.answer(caller, answer.build());
  }

  @Override
  public synchronized void prepare(
      JobApi.PrepareJobRequest request, StreamObserver<JobApi.PrepareJobResponse> caller) {
    String id = UUID.randomUUID().toString();
    if (prepared.size() == MOST_KEPT) {
      String oldest = prepared.keySet().iterator().next();
      prepared.remove(oldest);
      staging.forget(oldest);
    }
    prepared.put(id, request);
    staging.expect(id, request.getPipeline());
    LoopbackServers.answer(
        caller,
        JobApi.PrepareJobResponse.newBuilder()
            .setPreparationId(id)
            .setStagingSessionToken(id)
            .setArtifactStagingEndpoint(ApiServiceDescriptor.newBuilder().setUrl(address.get()))
            .build());
  }

  @Override
  public void run(JobApi.RunJobRequest request, StreamObserver<JobApi.RunJobResponse> caller) {
    reply(
        caller,
        () -> {
          try {
            return JobApi.RunJobResponse.newBuilder()
                .setJobId(submit(request.getPreparationId()))
                .build();
          } catch (RuntimeException e) {
            refusal = e;
            throw e;
          }
        });
  }

  private String submit(String preparation) {
    JobApi.PrepareJobRequest request;
    synchronized (this) {
      request = prepared.remove(preparation);
    }
    if (request == null) {
      throw Status.NOT_FOUND
          .withDescription("No job was prepared as " + UserText.quote(preparation) + ".")
          .asRuntimeException();
    }
    RunnerApi.Pipeline pipeline = Preparation.of(staging.complete(preparation));
    StreamsPipelineOptions jobOptions = options.of(request, pipeline);
    RunnerHost host = requireNonNull(RunnerHost.CURRENT.get());
    Logging.translating(jobOptions);
    host.configure(jobOptions);
    RunnerHost.Submitted submitted =
        host.submit(new TranslatedPipeline(pipeline, jobOptions), jobOptions);
    keep(
        new Accepted(
            submitted.job(), submitted.observer(), request.getPipeline(), new AtomicInteger()));
    return submitted.job().id();
  }

  private synchronized void keep(Accepted job) {
    jobs.put(job.handle().id(), job);
    jobs.values().stream()
        .limit(Math.max(0, jobs.size() - MOST_KEPT))
        .map(Accepted::handle)
        .filter(old -> old.status().state().isTerminal())
        .toList()
        .forEach(old -> jobs.remove(old.id()));
  }

  private synchronized Accepted find(String id) {
    Accepted job = jobs.get(id);
    if (job == null) {
      throw Status.NOT_FOUND
          .withDescription("There is no job " + UserText.quote(id) + ".")
          .asRuntimeException();
    }
    return job;
  }

  @Override
  public void getJobs(
      JobApi.GetJobsRequest request, StreamObserver<JobApi.GetJobsResponse> caller) {
    reply(
        caller,
        () -> {
          JobApi.GetJobsResponse.Builder answer = JobApi.GetJobsResponse.newBuilder();
          handles().stream()
              .map(JobHandle::status)
              .forEach(
                  job ->
                      answer
                          .addJobInfoBuilder()
                          .setJobId(job.id())
                          .setJobName(job.name())
                          .setState(stateOf(job)));
          return answer.build();
        });
  }

  @Override
  public void getPipeline(
      JobApi.GetJobPipelineRequest request, StreamObserver<JobApi.GetJobPipelineResponse> caller) {
    reply(
        caller,
        () ->
            JobApi.GetJobPipelineResponse.newBuilder()
                .setPipeline(find(request.getJobId()).pipeline())
                .build());
  }

  @Override
  public void getState(
      JobApi.GetJobStateRequest request, StreamObserver<JobApi.JobStateEvent> caller) {
    reply(caller, () -> event(find(request.getJobId()).polled().status()));
  }

  @Override
  public void getJobMetrics(
      JobApi.GetJobMetricsRequest request, StreamObserver<JobApi.GetJobMetricsResponse> caller) {
    reply(
        caller,
        () ->
            JobApi.GetJobMetricsResponse.newBuilder()
                .setMetrics(MonitoringInfos.of(find(request.getJobId()).polled().metrics()))
                .build());
  }

  @Override
  public void cancel(
      JobApi.CancelJobRequest request, StreamObserver<JobApi.CancelJobResponse> caller) {
    reply(
        caller,
        () -> {
          Accepted job = find(request.getJobId());
          job.observer().accept(RunnerHost.Use.CANCEL);
          job.handle().cancel();
          JobStatus status = job.handle().status();
          return JobApi.CancelJobResponse.newBuilder()
              .setState(
                  status.state().isTerminal() ? stateOf(status) : JobApi.JobState.Enum.CANCELLING)
              .build();
        });
  }

  @Override
  public void drain(
      JobApi.DrainJobRequest request, StreamObserver<JobApi.DrainJobResponse> caller) {
    reply(
        caller,
        () -> {
          JobHandle job = find(request.getJobId()).handle();
          job.drain();
          JobStatus status = job.status();
          return JobApi.DrainJobResponse.newBuilder()
              .setState(
                  status.state().isTerminal() ? stateOf(status) : JobApi.JobState.Enum.DRAINING)
              .build();
        });
  }

  @Override
  public void getStateStream(
      JobApi.GetJobStateRequest request, StreamObserver<JobApi.JobStateEvent> caller) {
    follow(request.getJobId(), caller, status -> caller.onNext(event(status)));
  }

  @Override
  public void getMessageStream(
      JobApi.JobMessagesRequest request, StreamObserver<JobApi.JobMessagesResponse> caller) {
    follow(
        request.getJobId(),
        caller,
        status -> {
          if (status.state() == JobState.FAILED) {
            caller.onNext(
                JobApi.JobMessagesResponse.newBuilder()
                    .setMessageResponse(
                        JobApi.JobMessage.newBuilder()
                            .setImportance(JobApi.JobMessage.MessageImportance.JOB_MESSAGE_ERROR)
                            .setMessageText(Failures.describe(status)))
                    .build());
          }
          caller.onNext(
              JobApi.JobMessagesResponse.newBuilder().setStateResponse(event(status)).build());
        });
  }

  private void follow(String id, StreamObserver<?> caller, Consumer<JobStatus> onChange) {
    ServerCallStreamObserver<?> stream = LoopbackServers.lenient(caller);
    // Unlike the stream, this hears of a cancellation while the call's thread is still at work.
    var call = org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Context.current();
    try {
      Accepted job = find(id);
      job.observer().accept(RunnerHost.Use.WAIT);
      JobStatus status = job.handle().await(Duration.ZERO);
      onChange.accept(status);
      while (!status.state().isTerminal() && !call.isCancelled()) {
        JobState before = status.state();
        status = job.handle().await(POLL);
        if (status.state() != before) {
          onChange.accept(status);
        }
      }
      stream.onCompleted();
    } catch (InterruptedException | RuntimeException e) {
      stream.onError(statusOf(e));
    }
  }

  private static <T> void reply(StreamObserver<T> caller, Supplier<T> answer) {
    try {
      LoopbackServers.answer(caller, answer.get());
    } catch (RuntimeException e) {
      caller.onError(statusOf(e));
    }
  }

  private static StatusRuntimeException statusOf(Exception problem) {
    if (problem instanceof StatusRuntimeException known) {
      return known;
    }
    boolean ours = problem instanceof StreamsException;
    return (ours ? Status.INVALID_ARGUMENT : Status.INTERNAL)
        .withDescription(
            Redactor.clean(ours ? String.valueOf(problem.getMessage()) : problem.toString()))
        .asRuntimeException();
  }

  private static JobApi.JobStateEvent event(JobStatus status) {
    return JobApi.JobStateEvent.newBuilder()
        .setState(stateOf(status))
        .setTimestamp(Timestamps.fromMillis(System.currentTimeMillis()))
        .build();
  }

  private static JobApi.JobState.Enum stateOf(JobStatus status) {
    return JobApi.JobState.Enum.valueOf(status.state().name());
  }
}
