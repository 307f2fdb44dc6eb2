package io.streamsbeam.engine.internal.spill;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gets the space of spill files back. A group's values may refer to one for as long as user code
 * keeps them, so only the collector knows when it is done with. A job that makes little garbage
 * would never run that, so this asks for it: seldom, and for at most a hundredth of the time.
 */
final class Reclaimer {
  private static final long WORTHWHILE_BYTES = 32 << 20;
  private static final long FIRST_PAUSE_MILLIS = 5000;
  private static final long LONGEST_PAUSE_MILLIS = 600_000;
  private static final int PAUSE_PER_COLLECTION = 100;

  private record Watched(WeakReference<Object> file, long bytes) {}

  // The channels and the reclaimer's thread share these, under the monitor.
  private final List<Watched> watched = new ArrayList<>();
  private long pauseMillis;
  private @Nullable Thread thread;

  synchronized void watch(Object file, long bytes) {
    watched.add(new Watched(new WeakReference<>(file), bytes));
    pauseMillis = FIRST_PAUSE_MILLIS;
    if (thread == null) {
      thread = new Thread(this::run, "streams-beam-reclaimer");
      thread.setDaemon(true);
      thread.start();
    }
  }

  synchronized void stop() {
    if (thread != null) {
      thread.interrupt();
    }
    thread = null;
    watched.clear();
  }

  private void run() {
    long waited = 0;
    long costMillis = 0;
    try {
      while (true) {
        Thread.sleep(FIRST_PAUSE_MILLIS);
        waited += FIRST_PAUSE_MILLIS;
        if (waited >= PAUSE_PER_COLLECTION * costMillis && isDue(waited)) {
          long start = System.nanoTime();
          System.gc();
          costMillis = (System.nanoTime() - start) / 1_000_000;
          waited = 0;
        }
      }
    } catch (InterruptedException stopped) {
      // The job has ended, and closed its files.
    }
  }

  /** Files that outlive a collection are in use, so the next one waits longer. */
  private synchronized boolean isDue(long waited) {
    watched.removeIf(each -> each.file().get() == null);
    boolean due =
        waited >= pauseMillis
            && watched.stream().mapToLong(Watched::bytes).sum() >= WORTHWHILE_BYTES;
    pauseMillis = due ? Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS) : pauseMillis;
    return due;
  }
}
