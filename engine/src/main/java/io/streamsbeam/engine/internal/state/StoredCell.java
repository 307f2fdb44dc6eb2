package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * A cell from the disk or from a checkpoint. It stays encoded until its owner asks for it, and so
 * names its coder.
 */
final class StoredCell extends Cell {
  final byte[] bytes;
  private final @Nullable Pages pages;
  private final long size;

  StoredCell(byte[] bytes, @Nullable Pages pages, long size) {
    this.size = size;
    this.bytes = bytes;
    this.pages = pages;
  }

  void copyTo(Cell cell) {
    try {
      cell.restore(new Decoder(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot decode stored state: " + e.getMessage(), e);
    }
    if (pages != null) {
      ((PagedCell) cell).pages = pages;
    }
  }

  @Override
  boolean holdsNothing() {
    return false;
  }

  @Override
  long size() {
    return size;
  }

  @Override
  long weight() {
    return bytes.length;
  }

  @Override
  @Nullable Pages pages() {
    return pages;
  }

  @Override
  void save(Encoder out) throws IOException {
    out.write(bytes, 0, bytes.length);
  }

  @Override
  void restore(Decoder in) {
    throw new IllegalStateException("A stored cell is never empty");
  }
}
