package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;

/** A group whose window grows as elements come. */
final class Session extends Group {
  long start;
  long end;

  /** Its end when it was last put into the queue of sessions to fire. */
  long queuedEnd;

  /** Whether it has become part of another. */
  boolean absorbed;

  @Override
  void writeSpan(Encoder out) throws IOException {
    out.writeLong(start);
    out.writeLong(end - start);
  }

  @Override
  void readSpan(Decoder in) throws IOException {
    start = in.readLong();
    end = start + in.readLong();
  }
}
