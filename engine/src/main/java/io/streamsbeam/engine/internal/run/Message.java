package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.element.Envelope;
import org.jspecify.annotations.Nullable;

/** What travels through a queue. */
sealed interface Message permits Message.Batch, Message.Watermark, Barrier {
  /** Elements, by reference. The sender fills it, and only then hands it over. */
  final class Batch implements Message {
    final @Nullable Object[] values;
    final Envelope[] envelopes;
    int size;

    /** A guess at the heap that its elements take. */
    long bytes;

    Batch(int capacity) {
      values = new Object[capacity];
      envelopes = new Envelope[capacity];
    }
  }

  /** Every sender has reached this time. */
  record Watermark(long time) implements Message {}
}
