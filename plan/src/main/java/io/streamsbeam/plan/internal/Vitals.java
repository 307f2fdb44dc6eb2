package io.streamsbeam.plan.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a running plan is doing. The names of these records' members are those of {@code status
 * --json} and of the job folder's format. Times that end in "At" are epoch milliseconds.
 *
 * @param runMillis how long this attempt has run
 * @param steps in the plan's order
 * @param slowestStep the step that has taken the most time lately, or in the whole of a run that
 *     has ended; null if the job is idle
 * @param watermark null for a bounded job
 * @param checkpoint null until this attempt has stored one
 * @param oneCoreMillis how long a job of width 1 has kept one core busy while others idled
 */
public record Vitals(
    long takenAt,
    long runMillis,
    List<StepVitals> steps,
    @Nullable String slowestStep,
    List<Stuck> stuck,
    @Nullable Watermark watermark,
    @Nullable LastCheckpoint checkpoint,
    long heapUsedBytes,
    long heapMaxBytes,
    long oneCoreMillis) {

  /**
   * A call that has neither returned nor put anything out for a long time.
   *
   * @param frames the user's frames, each after a line break
   */
  public record Stuck(String step, int channel, long millis, String frames) {}

  /**
   * The lowest watermark in the job.
   *
   * @param time null, like {@code behindMillis}, while it stands at the start of time
   */
  public record Watermark(@Nullable Long time, @Nullable Long behindMillis, String heldBy) {}

  /**
   * The latest checkpoint that was stored.
   *
   * @param bytes its whole size, with the files that it shares with earlier ones
   * @param count how many this attempt has stored
   */
  public record LastCheckpoint(long storedAt, long durationMillis, long bytes, long count) {}

  public Vitals {
    steps = List.copyOf(steps);
    stuck = List.copyOf(stuck);
  }

  /** What still holds of them once the job no longer runs. */
  public Vitals atRest() {
    return new Vitals(
        takenAt,
        runMillis,
        steps,
        slowestStep,
        List.of(),
        watermark,
        checkpoint,
        heapUsedBytes,
        heapMaxBytes,
        oneCoreMillis);
  }
}
