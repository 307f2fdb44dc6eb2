package io.streamsbeam.context.flink.internal.cluster;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Notices;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.context.flink.FlinkContext;
import io.streamsbeam.context.flink.internal.metrics.AccumulatedMetrics;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A job, seen through the REST API alone. It asks one thing at a time, lest two requests clash. */
public final class FlinkJob implements JobHandle {
  /** Flink serves a job's pages from a cache, by default for three seconds. */
  private static final Duration STALE_LIMIT = Duration.ofSeconds(15);

  private static final Duration UNLISTED_LIMIT = Duration.ofMinutes(1);
  private static final Duration STALE_PAUSE = Duration.ofMillis(100);

  private final FlinkRest rest;
  private final String id;
  private final String path;
  private final JobLog log;
  private final FlinkSavepoints savepoints;

  /** The request of a stop or drain that this handle has asked for. */
  private @Nullable String ending;

  private @Nullable JobStatus finalStatus;
  private @Nullable JobMetrics finalMetrics;

  FlinkJob(FlinkRest rest, String id) {
    this.rest = rest;
    this.id = id;
    path = "/jobs/" + id;
    log = new JobLog(rest, id);
    savepoints = new FlinkSavepoints(rest, id);
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public synchronized JobStatus status() {
    JobStatus known = finalStatus;
    if (known != null) {
      return known;
    }
    JobOverview job = overview();
    if (job.state().isTerminal()) {
      awaitFinalPages();
    } else if (ending != null) {
      var unused = savepoints.outcome(ending);
    }
    Optional<String> saved =
        job.state() == JobState.DONE ? savepoints.stoppedAt() : Optional.empty();
    if (saved.isPresent() && ending != null) {
      Notices.print("To go on with the job's state, submit with --from-savepoint " + saved.get());
    }
    JobState state = saved.isPresent() ? JobState.CANCELLED : job.state();
    JobFailure failure = job.state() == JobState.FAILED ? failure() : null;
    JobStatus status =
        new JobStatus(
            id, job.name(), FlinkContext.NAME, state, job.submitted(), job.ended(), failure);
    if (job.state().isTerminal()) {
      finalStatus = status;
    }
    return status;
  }

  /** The list leaves out a job that is just ending, or whose master is slow to answer. */
  private JobOverview overview() {
    long start = System.nanoTime();
    while (true) {
      for (JobOverview job : JobOverview.all(rest)) {
        if (job.id().equals(id)) {
          return job;
        }
      }
      if (rest.find(path + "/status", json -> json).isEmpty()
          || System.nanoTime() - start > UNLISTED_LIMIT.toNanos()) {
        throw forgotten();
      }
      LockSupport.parkNanos(STALE_PAUSE.toNanos());
    }
  }

  private StreamsException forgotten() {
    return StreamsException.service(
        "The cluster at %s does not know the job %s. Flink forgets a job some time after its end."
            .formatted(rest.address(), id));
  }

  private void awaitFinalPages() {
    long start = System.nanoTime();
    while (System.nanoTime() - start < STALE_LIMIT.toNanos()
        && rest.find(path, json -> json.getAsJsonObject().get("state").getAsString())
            .filter(state -> !JobOverview.state(state).isTerminal())
            .isPresent()) {
      LockSupport.parkNanos(STALE_PAUSE.toNanos());
    }
  }

  private JobFailure failure() {
    return rest.find(
            path + "/exceptions?maxExceptions=1",
            json -> {
              JsonObject page = json.getAsJsonObject();
              String task =
                  page.getAsJsonArray("all-exceptions").asList().stream()
                      .findFirst()
                      .map(failed -> failed.getAsJsonObject().get("task").getAsString())
                      .orElse(null);
              String trace = text(page, "root-exception");
              return FlinkFailure.of(task, trace == null ? "Flink gave no cause." : trace);
            })
        .orElseThrow(this::forgotten);
  }

  /** The latest faults, newest first. Flink restarted the job after each, unless it ended it. */
  synchronized List<RestartWarnings.Fault> faults() {
    return rest.find(
            path + "/exceptions",
            json ->
                FlinkRest.objects(json.getAsJsonObject().get("exceptionHistory"), "entries")
                    .stream()
                    .map(
                        entry ->
                            new RestartWarnings.Fault(
                                entry.get("timestamp").getAsLong(),
                                text(entry, "taskName"),
                                entry.get("stacktrace").getAsString()))
                    .toList())
        .orElse(List.of());
  }

  private static @Nullable String text(JsonObject object, String key) {
    JsonElement member = object.get(key);
    return member == null || member.isJsonNull() ? null : member.getAsString();
  }

  @Override
  public synchronized JobMetrics metrics() {
    JobMetrics known = finalMetrics;
    if (known != null) {
      return known;
    }
    boolean ended = status().state().isTerminal();
    JobMetrics metrics =
        rest.find(
                path + "/accumulators",
                json ->
                    json
                        .getAsJsonObject()
                        .getAsJsonArray("user-task-accumulators")
                        .asList()
                        .stream()
                        .map(JsonElement::getAsJsonObject)
                        .filter(each -> AccumulatedMetrics.ACCUMULATOR.equals(text(each, "name")))
                        .map(each -> AccumulatedMetrics.parse(each.get("value").getAsString()))
                        .findFirst()
                        .orElse(JobMetrics.NONE))
            .orElseThrow(this::forgotten);
    if (ended) {
      finalMetrics = metrics;
    }
    return metrics;
  }

  @Override
  public long copyLog(long position, OutputStream out) throws IOException {
    return log.copy(position, out);
  }

  @Override
  public void cancel() {
    try {
      rest.patch(path + "?mode=cancel");
    } catch (StreamsException e) {
      // Flink refuses to cancel a job that has ended.
      if (!status().state().isTerminal()) {
        throw e;
      }
    }
  }

  @Override
  public synchronized void drain() {
    ending = savepoints.drain();
  }

  @Override
  public synchronized void stop() {
    ending = savepoints.stop();
  }

  @Override
  public String savepoint(String folder) {
    return savepoints.save(folder);
  }

  /** Waits until Flink has read the savepoint, and refuses one that it cannot use. */
  public void awaitRestore(String savepoint) {
    while (rest.find(path + "/status", json -> json.getAsJsonObject().get("status").getAsString())
        .filter("INITIALIZING"::equals)
        .isPresent()) {
      LockSupport.parkNanos(STALE_PAUSE.toNanos());
    }
    JobFailure failure = status().failure();
    if (failure != null && failure.step() == null) {
      throw StreamsException.input(
          "Flink cannot start from the savepoint %s: %s"
              .formatted(UserText.quote(savepoint), failure.message()));
    }
  }

  @Override
  public Map<String, String> connection() {
    return Map.of("flinkMaster", rest.address());
  }
}
