package io.streamsbeam.engine.internal.watch;

import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.Ticker;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Counts some of the keys in one channel's batches. It starts with all, and takes ever fewer while
 * they keep coming, so the cost of a fast stream is that of a slow one.
 */
public final class KeySampler implements Channel.BatchWatcher {
  private static final int SAMPLES_PER_STRIDE = 256;
  private static final int LONGEST_STRIDE = 1 << 20;
  private static final long ROUND_MILLIS = 10_000;

  private final Keys keys;
  private final HotKeys counts;
  private final Ticker ticker;
  private long roundEnd;

  /** The mean distance between samples, and so what each stands for. */
  private int stride;

  private int taken;

  /** The place of the next sample, from the start of the next batch. */
  private int next;

  public KeySampler(Keys keys, HotKeys counts, Ticker ticker) {
    this.keys = keys;
    this.counts = counts;
    this.ticker = ticker;
  }

  @Override
  public void look(@Nullable Object[] values, int size) {
    if (ticker.now() >= roundEnd) {
      roundEnd = ticker.after(ROUND_MILLIS);
      stride = 1;
      taken = 0;
      next = 0;
    }
    for (; next < size; next += ThreadLocalRandom.current().nextInt(1, 2 * stride)) {
      count(values[next]);
      if (++taken % SAMPLES_PER_STRIDE == 0) {
        stride = Math.min(2 * stride, LONGEST_STRIDE);
      }
    }
    next -= size;
  }

  private void count(@Nullable Object pair) {
    try {
      counts.add(keys.identity(Keys.keyOf(pair)), stride, stride);
    } catch (RuntimeException e) {
      // A step that only routes by key has passed it on, and a look must not fail the job.
    }
  }
}
