package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.element.EventTime;
import org.jspecify.annotations.Nullable;

/**
 * Starts at the sources and follows the data through every queue. When all channels have passed it,
 * everything that was read before it has been processed or taken into state.
 *
 * @param synchronizedTime the synchronized processing time that it brings
 * @param checkpoint where channels save their state; null for a plain barrier
 * @param finalizes whether sources and bundles may be finalized after it
 */
public record Barrier(
    long number,
    Kind kind,
    long synchronizedTime,
    @Nullable CheckpointWriter checkpoint,
    boolean finalizes)
    implements Message {
  static final Barrier NONE = new Barrier(0, Kind.PLAIN, EventTime.START, null, false);

  /** What a channel does at a barrier. */
  public enum Kind {
    PLAIN,
    /** It saves its state, and goes on. */
    CHECKPOINT,
    /** It saves its state before it has done anything, and waits until that is on disk. */
    FIRST_CHECKPOINT,
    /** It saves its state, and does nothing more. */
    LAST_CHECKPOINT
  }

  /**
   * Whether nothing that was sent after it may overtake it. That ends when its checkpoint is given
   * up.
   */
  boolean aligns() {
    return checkpoint != null && !checkpoint.isClosed();
  }
}
