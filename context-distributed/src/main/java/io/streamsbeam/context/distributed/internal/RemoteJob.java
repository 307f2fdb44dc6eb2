package io.streamsbeam.context.distributed.internal;

import io.streamsbeam.http.internal.CallFailure;
import io.streamsbeam.http.internal.ServerText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** What the jobs of both kinds of server have in common. */
abstract sealed class RemoteJob implements JobHandle permits InstanceJob, StreamsJob {
  private static final Duration FRESH = Duration.ofSeconds(1);
  private static final Duration OUTAGE_PAUSE = Duration.ofMillis(500);

  final RestClient client;
  private final RemoteJobs place;
  private final Instant created;
  private final AtomicReference<@Nullable Reply> listed = new AtomicReference<>();
  private volatile JobStatus latest;
  private volatile Instant lastContact;

  RemoteJob(RemoteJobs place, String id, String name) {
    this.place = place;
    this.client = place.instance().client();
    this.created = client.timing().now();
    this.lastContact = created;
    this.latest = new JobStatus(id, name, place.context(), JobState.STARTING, created, null, null);
  }

  /** Spares a listing one more request for each job. */
  final void startFrom(Reply job) {
    listed.set(job);
  }

  /** The status that follows from the job's resource, or from its absence. */
  abstract JobStatus interpret(Optional<Reply> job);

  final Optional<Reply> resource() {
    return place.instance().job(id());
  }

  /** The latest status that was read. */
  final JobStatus latest() {
    return latest;
  }

  final JobStatus describe(
      JobState state, Instant submitted, @Nullable Instant ended, @Nullable JobFailure failure) {
    JobFailure clean =
        failure == null
            ? null
            : new JobFailure(
                failure.step(),
                ServerText.clean(failure.message()),
                ServerText.clean(failure.trace()),
                null);
    return new JobStatus(id(), latest.name(), place.context(), state, submitted, ended, clean);
  }

  @Override
  public final String id() {
    return latest.id();
  }

  @Override
  public final JobStatus status() {
    Reply known = listed.getAndSet(null);
    boolean fresh = known != null && client.timing().now().isBefore(created.plus(FRESH));
    JobStatus status = interpret(fresh ? Optional.ofNullable(known) : resource());
    lastContact = client.timing().now();
    latest = status;
    return status;
  }

  /** Jobs outlive a restart of their server, so a wait outlasts a short outage. */
  @Override
  public final JobStatus await(Duration limit) throws InterruptedException {
    Instant start = client.timing().now();
    Duration patience = client.transport().limit().multipliedBy(2);
    Duration left = limit;
    while (true) {
      try {
        return JobHandle.super.await(left);
      } catch (StreamsException e) {
        if (Thread.interrupted()) {
          throw new InterruptedException();
        }
        Instant now = client.timing().now();
        if (!CallFailure.isOutage(e) || now.isAfter(lastContact.plus(patience))) {
          throw e;
        }
        left = limit.minus(Duration.between(start, now));
        if (left.isNegative() || left.isZero()) {
          return latest;
        }
        client.timing().pause(OUTAGE_PAUSE);
      }
    }
  }

  /** Cancels the job. One that the server no longer has needs no cancelling. */
  final void sendCancel() {
    listed.set(null);
    RestClient.ifFound(
        () -> {
          place.canceller().accept(id());
          return id();
        });
  }

  @Override
  public final Map<String, String> connection() {
    return place.connection();
  }
}
