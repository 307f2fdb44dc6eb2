package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The values of one key in one window, as far as they have come. */
class Group {
  /** With its entry in a table. */
  static final int BYTES = 88;

  @Nullable Object key;
  @Nullable Object partial;

  /** The timestamps of its values, combined. */
  long timestamp;

  /** Writes what a subclass adds. */
  void writeSpan(Encoder out) throws IOException {}

  void readSpan(Decoder in) throws IOException {}
}
