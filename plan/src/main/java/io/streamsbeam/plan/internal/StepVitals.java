package io.streamsbeam.plan.internal;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * How one step is doing, over all its channels. "Lately" means the last ten seconds or so, and the
 * whole run once that has ended.
 *
 * @param waitingMillis the time that its own code slept, was blocked or waited for I/O. Waiting for
 *     input, or for room in a queue, is no step's time.
 * @param share its part of all steps' time in this attempt, from 0 to 1
 * @param recentShare the same, lately
 * @param busy the part of their time that its channels have spent in it lately
 * @param backlogElements what a source has yet to read; null, like {@code backlogBytes}, unless it
 *     tells
 * @param stateBytes a guess at what it keeps on the heap; once the run has ended, the most that was
 *     seen
 * @param spillBytes what it keeps on disk, likewise
 */
public record StepVitals(
    String name,
    long workingMillis,
    long waitingMillis,
    double share,
    double recentShare,
    double busy,
    double inPerSecond,
    double outPerSecond,
    long droppedLate,
    boolean source,
    @Nullable Long backlogElements,
    @Nullable Long backlogBytes,
    long stateBytes,
    long spillBytes,
    @Nullable HotKey hotKey) {

  /**
   * A key that takes a large part of a step's input.
   *
   * @param key null if the job shows no elements
   */
  public record HotKey(@Nullable String key, double share) {}

  public StepVitals {
    requireNonNull(name);
  }
}
