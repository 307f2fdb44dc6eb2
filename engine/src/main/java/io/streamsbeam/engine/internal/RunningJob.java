package io.streamsbeam.engine.internal;

import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Samples;
import io.streamsbeam.plan.internal.Vitals;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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

  /** How it is doing. Rates are those since earlier calls, so one caller should ask regularly. */
  Vitals vitals();

  /** The next elements that a step puts out: those that come before the wait or the job ends. */
  CompletableFuture<Samples> sample(String step, int count, Duration wait);

  /**
   * Records where the steps spend their time, until that long has passed or the job ends.
   *
   * @param scratch a file for the recording, which is deleted afterwards
   * @return an HTML page
   */
  CompletableFuture<String> flameGraph(String title, Duration length, Path scratch);

  /** The failure to report if one of its steps is in {@code System.exit}. */
  Optional<Outcome.Failure> exitCall();

  /** Stops at once, and ends as cancelled. */
  void cancel();

  /** Stops the sources, fires every window and timer, and ends as done. */
  void drain();

  /**
   * Completes once every DoFn is set up, and state from another job is in a checkpoint of this one.
   * It never does if the job ends first.
   */
  CompletableFuture<Void> opened();

  /** Takes a last checkpoint, also if the job takes no others, and ends as stopped. */
  void stop();

  /** Writes a savepoint to a folder that is new or empty, while the job runs on. */
  CompletableFuture<Void> savepoint(Path folder);

  /** Takes a last checkpoint if the job takes any, then cancels. */
  void suspend();
}
