package io.streamsbeam.translator.internal;

import io.streamsbeam.plan.internal.Vitals;
import io.streamsbeam.translator.context.JobFailure;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a job besides its state and its metrics.
 *
 * @param restartComing whether it has failed, and will be run again without being asked
 * @param lastFailure that of this attempt, or else of the latest that had one
 * @param vitals null until the job has reported, which one of the first release never does
 */
public record JobHealth(
    int attempt,
    boolean restartComing,
    @Nullable LastFailure lastFailure,
    @Nullable Vitals vitals) {
  /** A failure, and when it came, in epoch milliseconds. */
  public record LastFailure(
      int attempt, long failedAt, @Nullable String step, String message, String trace) {
    public static LastFailure of(int attempt, long failedAt, JobFailure failure) {
      return new LastFailure(attempt, failedAt, failure.step(), failure.message(), failure.trace());
    }
  }
}
