package io.streamsbeam.engine.internal.run;

/** An operator with work that no element brings: it reads a source, or waits for a time. */
public interface Worker {
  /** Does a few milliseconds of work at most, and tells whether there was any. */
  boolean work() throws Exception;

  /** How long the channel may sleep, unless it is woken. */
  default long idleMillis() {
    return Long.MAX_VALUE;
  }

  /** Whether its state can be saved now. If not, {@link #work} must get it there. */
  default boolean canSave() {
    return true;
  }
}
