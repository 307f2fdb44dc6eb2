package io.streamsbeam.engine.internal.spill;

import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import org.jspecify.annotations.Nullable;

/** Appends one operator's spills to a file. */
public final class SpillWriter {
  /** A long job moves on to a new file, so that the old one's space can return. */
  private static final long FILE_BYTES = 256L << 20;

  /** Writes one spill. */
  public interface Content {
    void writeTo(Encoder out) throws IOException;
  }

  private final SpillSpace space;
  private @Nullable FileChannel file;

  public SpillWriter(SpillSpace space) {
    this.space = space;
  }

  public Extent write(Content content) throws IOException {
    FileChannel target = file == null || file.position() > FILE_BYTES ? space.newFile() : file;
    file = target;
    long start = target.position();
    Encoder out = new Encoder(bytes -> append(target, bytes));
    content.writeTo(out);
    out.drain();
    return new Extent(target, start, out.position());
  }

  /** Lets go of the current file, once the operator holds nothing that was spilled. */
  public void forget() {
    file = null;
  }

  private void append(FileChannel target, ByteBuffer bytes) throws IOException {
    try {
      while (bytes.hasRemaining()) {
        target.write(bytes);
      }
    } catch (IOException e) {
      throw space.cannotWrite(e);
    }
  }
}
