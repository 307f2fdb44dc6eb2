package io.streamsbeam.engine.internal;

/**
 * What tests vary in order to reach, with little data, the paths that a job seldom takes.
 *
 * @param memoryBudget the bytes that a job's tables and buffers may take before they spill
 * @param fastPaths if false, windows and groups are left to Beam's own general code
 * @param sliceMillis how long an operator fires before it lets its channel do other work; with 0,
 *     it fires one thing
 * @param checkpointLimitMillis how long a checkpoint may take at first
 * @param stuckMillis how long a call may take before it is reported
 */
public record Tuning(
    long memoryBudget,
    boolean fastPaths,
    long sliceMillis,
    long checkpointLimitMillis,
    long stuckMillis) {
  /** The rest of the heap is for queues, state, side inputs, user code and the collector. */
  private static final double HEAP_SHARE = 0.3;

  public Tuning(long memoryBudget, boolean fastPaths) {
    this(memoryBudget, fastPaths, 20, 60_000);
  }

  public Tuning(
      long memoryBudget, boolean fastPaths, long sliceMillis, long checkpointLimitMillis) {
    this(memoryBudget, fastPaths, sliceMillis, checkpointLimitMillis, 60_000);
  }

  public static Tuning standard() {
    return new Tuning((long) (HEAP_SHARE * Runtime.getRuntime().maxMemory()), true);
  }
}
