package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.element.EventTime;
import org.jspecify.annotations.Nullable;

/**
 * Starts at the sources and follows the data through every queue. When all channels have passed it,
 * everything that was read before it has been processed.
 *
 * @param synchronizedTime the synchronized processing time that it brings
 * @param checkpoint where channels save their state before they pause; null in a plain barrier
 * @param finalizes whether sources and bundles may be finalized after it
 */
public record Barrier(
    long number, long synchronizedTime, @Nullable CheckpointWriter checkpoint, boolean finalizes)
    implements Message {
  static final Barrier NONE = new Barrier(0, EventTime.START, null, false);
}
