package io.streamsbeam.context.local.internal.host;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.engine.internal.Outcome;
import io.streamsbeam.engine.internal.RunningJob;
import io.streamsbeam.engine.internal.SavedState;
import io.streamsbeam.engine.internal.Savepoints;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.Failures;
import io.streamsbeam.store.internal.JobClaim;
import io.streamsbeam.store.internal.JobFiles;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.StartingState;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts a job with the state of a savepoint, or of the job that it replaces. The new job's own
 * process does this: it has the classes that the check needs, it is ready to run before the old job
 * stops, and it needs no command to stay alive. The old job's checkpoints are only read.
 */
final class Takeover {
  private static final Logger LOG = LoggerFactory.getLogger(Takeover.class);
  private static final Duration PAUSE = Duration.ofMillis(20);

  private final JobFolder self;
  private final JobGraph graph;
  private final StartingState wanted;
  private final Function<@Nullable SavedState, RunningJob> engine;

  Takeover(
      JobFolder self,
      JobGraph graph,
      StartingState wanted,
      Function<@Nullable SavedState, RunningJob> engine) {
    this.self = self;
    this.graph = graph;
    this.wanted = wanted;
    this.engine = engine;
  }

  /** Returns once the job has the state in a checkpoint of its own, and its steps are set up. */
  RunningJob start() throws IOException {
    StartingState source = wanted;
    while (source.job() != null) {
      JobFolder old = find(source.job());
      StartingState earlier = old.record().setup().startingState();
      if (earlier == null || old.files().hasCheckpoint() || !old.isAtRest() || isDone(old)) {
        return replace(old);
      }
      // That job died before it had taken over, so the state still lies where it was.
      source = earlier;
    }
    Path savepoint = UserPaths.parse(requireNonNull(source.savepoint()), "--from-savepoint");
    Savepoints.graphOf(savepoint).ifPresent(this::check);
    return open(saved(savepoint, null), "");
  }

  private JobFolder find(String id) {
    return self.sibling(id)
        .filter(job -> !id.equals(self.id()))
        .orElseThrow(
            () ->
                StreamsException.input(
                    "There is no job " + UserText.quote(id) + " to take the state from."));
  }

  private RunningJob replace(JobFolder old) throws IOException {
    old.requireNoActiveSuccessor(self.id());
    requireState(old);
    JobGraph before = graphOf(old);
    check(before);
    awaitRest(old);
    try (JobClaim claim = JobClaim.toSucceed(old, self)) {
      JobFiles files = claim.job().files();
      requireState(old);
      if (files.isRequested(Request.DRAIN)) {
        // Some windows may have fired for it, so the drain must be finished.
        self.files().request(Request.DRAIN);
      }
      if (!files.hasCheckpoint()) {
        LOG.warn(
            "Job {} ended before its first checkpoint, so its update starts from the beginning.",
            old.id());
      } else if (!old.stopped()) {
        LOG.warn(
            "Job {} had ended without a last checkpoint. What it did after the one before is repeated.",
            old.id());
      }
      return open(
          files.hasCheckpoint() ? saved(files.checkpoints(), before) : null,
          "\nJob %s has kept its state. Update it again, or go on with it: streams-beam resume --job %<s"
              .formatted(old.id()));
    }
  }

  private static void requireState(JobFolder old) {
    if (isDone(old)) {
      throw StreamsException.input(
          "Job " + old.id() + " is done, and has no state left. Submit the new job instead.");
    }
    if (!old.keepsState() && (old.isAtRest() || old.isOfFirstRelease())) {
      throw StreamsException.input(
          "Job "
              + old.id()
              + " took no checkpoints, so it has no state to pass on. Submit the new job instead.");
    }
  }

  private static boolean isDone(JobFolder job) {
    return job.status().state() == JobState.DONE;
  }

  private static JobGraph graphOf(JobFolder old) {
    return old.graph()
        .or(
            () ->
                old.files().hasCheckpoint()
                    ? Savepoints.graphOf(old.files().checkpoints())
                    : Optional.empty())
        .orElseThrow(
            () ->
                StreamsException.input(
                    "Job "
                        + old.id()
                        + (old.isAtRest()
                            ? " has lost its bundle."
                            : " is still starting. Try again.")));
  }

  private void check(JobGraph before) {
    Savepoints.checkUpdate(before, graph, wanted.nameMapping(), wanted.dropState());
  }

  private SavedState saved(Path folder, @Nullable JobGraph before) {
    return new SavedState(folder, wanted.nameMapping(), wanted.dropState(), before);
  }

  private void awaitRest(JobFolder old) {
    do {
      // Again and again, since a restart that was under way withdraws the request.
      if (!old.files().isRequested(Request.STOP)) {
        old.stop();
      }
      pause();
    } while (!old.isAtRest());
  }

  private void pause() {
    if (self.files().isRequested(Request.CANCEL) || Thread.currentThread().isInterrupted()) {
      throw new StreamsException(
          StreamsException.Kind.FAILED, "The job was cancelled before it started.", null);
    }
    LockSupport.parkNanos(PAUSE.toNanos());
  }

  private RunningJob open(@Nullable SavedState state, String advice) {
    RunningJob job = engine.apply(state);
    try {
      while (!job.opened().isDone() && !job.outcome().isDone()) {
        pause();
      }
    } catch (RuntimeException e) {
      job.cancel();
      job.outcome().join();
      throw e;
    }
    Outcome.Failure failure = job.opened().isDone() ? null : job.outcome().join().failure();
    if (failure == null) {
      return job;
    }
    if (failure.cause() instanceof StreamsException known && failure.step() == null) {
      throw new StreamsException(known.kind(), known.getMessage() + advice, known);
    }
    JobFailure told = Failures.forUser(requireNonNull(EngineTerms.failure(job.outcome().join())));
    throw new StreamsException(
        StreamsException.Kind.FAILED,
        "The new job failed to start" + Failures.reason(told) + advice,
        failure.cause());
  }
}
