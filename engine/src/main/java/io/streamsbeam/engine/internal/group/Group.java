package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The values of one key in one window, as far as they have come. */
class Group {
  /** With its entry in a table. */
  static final int BYTES = 88;

  /** The key, as its {@link Keys#identity}. */
  Object key = this;

  @Nullable Object partial;

  /** A {@link Stamp}: the timestamps of its values, combined, and whether a drain caused any. */
  long stamp;

  /** Writes what a subclass adds. */
  void writeSpan(Encoder out) throws IOException {}

  void readSpan(Decoder in) throws IOException {}
}
