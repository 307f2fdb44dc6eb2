package io.streamsbeam.engine.internal;

import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A job on the engine. No method blocks. */
public interface RunningJob {
  /** How long a stopping job waits for user code to return before it ends without it. */
  Duration STOP_LIMIT = Duration.ofSeconds(10);

  /** How a job ended. The failure is null unless the state is {@code FAILED}. */
  record Outcome(JobState state, @Nullable JobFailure failure) {}

  /** Completes, never exceptionally, once DoFns are torn down and spill files are gone. */
  CompletableFuture<Outcome> outcome();

  JobMetrics metrics();

  /** Stops at once, and ends as cancelled. */
  void cancel();

  /** Stops the sources, fires every window and timer, and ends as done. */
  void drain();

  /** Takes a last checkpoint if the job takes any, then cancels. */
  void suspend();
}
