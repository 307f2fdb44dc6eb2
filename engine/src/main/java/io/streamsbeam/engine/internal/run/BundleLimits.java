package io.streamsbeam.engine.internal.run;

import org.jspecify.annotations.Nullable;

/** The most elements in a bundle, and the longest that it stays open. */
public record BundleLimits(long elements, long millis) {
  private static final long NONE = Long.MAX_VALUE;
  private static final long UNBOUNDED_ELEMENTS = 10_000;
  private static final long DEFAULT_MILLIS = 100;

  /** The limits for bounded or unbounded data, given the options as the user left them. */
  public static BundleLimits of(@Nullable Integer size, @Nullable Long millis, boolean bounded) {
    if (bounded && size == null) {
      return new BundleLimits(NONE, millis == null ? NONE : millis);
    }
    return new BundleLimits(
        size == null ? UNBOUNDED_ELEMENTS : size, millis == null ? DEFAULT_MILLIS : millis);
  }

  /** When a channel flushes: early enough that its DoFns seldom end a bundle by themselves. */
  long flushMillis() {
    return millis == NONE ? NONE : millis - millis / 4;
  }

  /** How long an element may lie in a buffer, or a quiet source go unasked. */
  public long patienceMillis() {
    return Math.max(1, Math.min(millis, DEFAULT_MILLIS) / 4);
  }
}
