package io.streamsbeam.engine.internal;

import io.streamsbeam.plan.internal.Plan;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A job on the engine. No method blocks. */
public interface RunningJob {
  /** How long a stopping job waits for user code to return before it ends without it. */
  Duration STOP_LIMIT = Duration.ofSeconds(10);

  /** Completes, never exceptionally, once DoFns are torn down and spill files are gone. */
  CompletableFuture<Outcome> outcome();

  /** The plan at the widths that the job really has. It completes once the sources are split. */
  CompletableFuture<Plan> plan();

  List<StepMetric> metrics();

  /** Stops at once, and ends as cancelled. */
  void cancel();

  /** Stops the sources, fires every window and timer, and ends as done. */
  void drain();

  /** Takes a last checkpoint if the job takes any, then cancels. */
  void suspend();
}
