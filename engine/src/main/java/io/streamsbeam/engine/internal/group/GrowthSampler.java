package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.element.SizeSampler;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.beam.sdk.coders.Coder;
import org.jspecify.annotations.Nullable;

/** Guesses how much accumulators grow, by measuring one before and after an update now and then. */
final class GrowthSampler {
  private static final long LONGEST_USUAL_GAP = 1024;

  /** The growth that may go unnoticed between two samples. */
  private static final long UNNOTICED_BYTES = 256 << 10;

  private final SizeSampler sizes;
  private long gap = 8;
  private long untilSample = gap;

  GrowthSampler(Coder<Object> coder) {
    this.sizes = new SizeSampler(coder);
  }

  /** Counts an update, and tells whether to sample it. */
  boolean isDue() {
    return --untilSample <= 0;
  }

  long measure(@Nullable Object accumulator) {
    return sizes.measure(accumulator);
  }

  /** Ends a sample, and returns the likely growth from all updates since the one before. */
  long since(long sizeBefore, @Nullable Object accumulator) {
    long size = sizes.measure(accumulator);
    // One too large to measure is taken to go on growing.
    long grown = SizeSampler.isBeyondMeasure(size) ? Long.BYTES : size - sizeBefore;
    long total = grown * gap;
    long pace = Math.max(16, grown);
    long usual = Math.min(2 * gap, Math.min(LONGEST_USUAL_GAP, UNNOTICED_BYTES / pace));
    // Measuring takes as long as the accumulator is large, so a large one is measured seldom.
    long mean = Math.max(1, Math.max(usual, size / (4 * pace)));
    gap = mean + ThreadLocalRandom.current().nextLong(1 + mean / 4);
    untilSample = gap;
    return total;
  }
}
