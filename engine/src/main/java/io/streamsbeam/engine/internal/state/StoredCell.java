package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * A cell from a checkpoint. It stays encoded until its owner asks for it, and so names its coder.
 */
final class StoredCell extends Cell {
  private byte[] bytes = new byte[0];

  void copyTo(Cell cell) {
    try {
      cell.restore(new Decoder(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot decode state from the checkpoint", e);
    }
  }

  @Override
  boolean holdsNothing() {
    return false;
  }

  @Override
  void save(Encoder out) throws IOException {
    out.write(bytes, 0, bytes.length);
  }

  @Override
  void restore(Decoder in) throws IOException {
    bytes = in.readBlock();
  }
}
