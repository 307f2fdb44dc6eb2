package io.streamsbeam.engine.internal.state;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.element.SizeSampler;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.beam.sdk.coders.Coder;
import org.jspecify.annotations.Nullable;

/** Guesses the heap that one value of one state takes, whichever key it belongs to. */
final class Sizes {
  private static final long USUAL_GAP = 256;

  /** A large value is measured so seldom that each use pays for about this much of it. */
  private static final long MEASURED_BYTES_PER_USE = 1024;

  private final SizeSampler sampler;
  private long mean = SizeSampler.onHeap(0);
  private long gap = 1;

  /** The first few values go unmeasured: a tiny job then never starts up its coders. */
  private long untilSample = 4;

  Sizes(Coder<?> coder) {
    this.sampler = new SizeSampler(unchecked(coder));
  }

  long mean() {
    return mean;
  }

  /** The likely size of a value, given one more of them. */
  long estimate(@Nullable Object value) {
    if (sampler.isPlain()) {
      long size = sampler.estimate(value);
      mean += (size - mean) / 4;
      return size;
    } else if (--untilSample <= 0) {
      long size = sampler.measure(value);
      // Quick to rise and slow to fall, because guessing too low runs out of memory.
      mean = size > mean ? (mean + size) / 2 : (7 * mean + size) / 8;
      gap = Math.min(2 * gap, Math.max(USUAL_GAP, size / MEASURED_BYTES_PER_USE));
      untilSample = 1 + ThreadLocalRandom.current().nextLong(2 * gap);
    }
    return mean;
  }
}
