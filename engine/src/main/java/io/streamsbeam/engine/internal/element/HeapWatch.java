package io.streamsbeam.engine.internal.element;

/**
 * Checks the engine's guesses at sizes against the real heap. Sampling misses a large value among
 * many small ones, and this is what notices. There is one heap, so there is one watch for all jobs.
 */
public final class HeapWatch {
  /** Of the heap, as it stands just after a collection. */
  private static final double TIGHT = 0.45;

  private static final double STEP = 0.1;

  /** Written under the monitor by the jobs' tickers, and read by all channels. */
  private static volatile boolean tight;

  /** Likewise. */
  private static volatile int alarms;

  private static long lastUsed;
  private static double alarmAbove = TIGHT;

  private HeapWatch() {}

  /** Whether every value should be measured. */
  static boolean isTight() {
    return tight;
  }

  /** Rises when whatever can spill should do so once, however small it seems. */
  public static int alarms() {
    return alarms;
  }

  /** Called every few milliseconds. A fall in use tells of a collection. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Under the monitor.
  public static synchronized void look() {
    Runtime runtime = Runtime.getRuntime();
    long used = runtime.totalMemory() - runtime.freeMemory();
    if (used < lastUsed) {
      double share = (double) used / runtime.maxMemory();
      tight = share > TIGHT;
      if (share > alarmAbove) {
        alarms++;
      }
      // What is left after a spill is the application's, and no reason to spill again.
      alarmAbove =
          share > alarmAbove ? share + STEP : Math.min(alarmAbove, Math.max(TIGHT, share + STEP));
    }
    lastUsed = used;
  }
}
