package io.streamsbeam.context.distributed.internal;

import io.streamsbeam.context.bundle.internal.MirroredJob;
import io.streamsbeam.context.bundle.internal.SplApplication;
import io.streamsbeam.context.bundle.operator.HostNames;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A job on IBM Streams: a bundle of ours inside its operator, or any other SPL application. Streams
 * forgets a cancelled job, so this handle keeps the last that it saw.
 */
final class StreamsJob extends RemoteJob {
  private static final Logger LOG = LoggerFactory.getLogger(StreamsJob.class);

  private final OperatorMetrics reader = new OperatorMetrics(client);
  private volatile List<Reply> operators = List.of();
  private volatile JobMetrics lastMetrics = JobMetrics.NONE;

  /** Until then, a job that is not found may be one that is not listed yet. */
  private volatile boolean seenOrCancelled;

  StreamsJob(RemoteJobs place, String id, String name) {
    super(place, id, name);
  }

  @Override
  JobStatus interpret(Optional<Reply> resource) {
    JobStatus before = latest();
    if (before.state().isTerminal()) {
      return before;
    }
    seenOrCancelled |= resource.isPresent();
    if (!seenOrCancelled
        && client.timing().now().isBefore(before.submitted().plus(client.transport().limit()))) {
      return before;
    }
    return resource
        .flatMap(job -> RestClient.ifFound(() -> present(job)))
        .orElseGet(() -> describe(JobState.CANCELLED, before.submitted(), null, null));
  }

  private JobStatus present(Reply job) {
    Instant submitted =
        job.number("submitTime").map(Instant::ofEpochMilli).orElse(latest().submitted());
    if (job.text("status").orElse("").startsWith("cancel")) {
      return describe(JobState.CANCELLED, submitted, null, null);
    }
    boolean healthy = job.text("health").equals(Optional.of("healthy"));
    Optional<Reply> host = host(job);
    if (host.isEmpty()) {
      boolean started = healthy || latest().state() == JobState.RUNNING;
      return describe(started ? JobState.RUNNING : JobState.STARTING, submitted, null, null);
    }
    MirroredJob mirror = new MirroredJob(reader.named(host.get(), HostNames.STATE));
    if (mirror.state().isTerminal()) {
      mirror = new MirroredJob(reader.all(host.get()));
      lastMetrics = mirror.metrics(client.timing().now());
    } else if (!healthy) {
      Optional<JobFailure> crash = crash(job);
      if (crash.isPresent()) {
        return describe(JobState.FAILED, submitted, null, crash.get());
      }
    }
    return describe(
        mirror.state(), submitted, mirror.ended().orElse(null), mirror.failure().orElse(null));
  }

  /** The operator is not restartable, so a processing element that has stopped stays stopped. */
  private Optional<JobFailure> crash(Reply job) {
    return job.text("pes").stream()
        .flatMap(link -> client.list(Call.get(link), "pes", "id").stream())
        .filter(pe -> pe.text("status").equals(Optional.of("stopped")))
        .map(pe -> pe.text("statusReason").orElse("no reason given"))
        .map(reason -> "Its processing element stopped (" + reason + "). The log may say why.")
        .map(message -> new JobFailure(null, message, "", null))
        .findFirst();
  }

  private List<Reply> operators(Reply job) {
    if (operators.isEmpty()) {
      operators = client.list(Call.get(job.require("operators")), "operators", "name");
    }
    return operators;
  }

  /** The operator that hosts our bundle, if this job is one of ours. */
  private Optional<Reply> host(Reply job) {
    return operators(job).stream()
        .filter(operator -> operator.require("name").equals(SplApplication.OPERATOR))
        .findFirst();
  }

  @Override
  public JobMetrics metrics() {
    resource()
        .flatMap(job -> RestClient.ifFound(() -> read(job)))
        .ifPresent(metrics -> lastMetrics = metrics);
    return lastMetrics;
  }

  private JobMetrics read(Reply job) {
    return host(job)
        .map(host -> new MirroredJob(reader.all(host)).metrics(client.timing().now()))
        .orElseGet(() -> reader.byOperator(operators(job)));
  }

  @Override
  public long copyLog(long position, OutputStream out) throws IOException {
    Optional<Reply> job = resource();
    if (job.isEmpty()) {
      return position;
    }
    Path archive = Files.createTempFile("streams-beam-log", ".tar.gz");
    try {
      client.download(
          Call.get(job.get().require("applicationLogTrace"))
              .header("Accept", "application/x-compressed"),
          archive);
      return new LogArchive(archive).copy(position, out);
    } finally {
      Files.deleteIfExists(archive);
    }
  }

  /** Also cancels a job that has ended, since Streams keeps that until it is cancelled. */
  @Override
  public void cancel() {
    if (resource().isPresent()) {
      try {
        status();
        metrics();
      } catch (StreamsException e) {
        LOG.debug("The last metrics could not be read: {}", e.getMessage());
      }
    } else if (seenOrCancelled) {
      return;
    }
    sendCancel();
    seenOrCancelled = true;
  }
}
