package io.streamsbeam.engine.internal.spill;

import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import java.io.IOException;
import java.nio.ByteBuffer;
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
  private @Nullable SpillFile file;

  public SpillWriter(SpillSpace space) {
    this.space = space;
  }

  public Extent write(Content content) throws IOException {
    if (file != null && file.size() > FILE_BYTES) {
      forget();
    }
    SpillFile target = file == null ? space.newFile() : file;
    file = target;
    long start = target.size();
    Encoder out = new Encoder(bytes -> append(target, bytes));
    content.writeTo(out);
    out.drain();
    Extent spill = new Extent(target, start, out.position());
    target.add(spill);
    return spill;
  }

  /** Lets go of the current file, because some of what it holds is done with. */
  public void forget() throws IOException {
    if (file != null) {
      space.retire(file);
      file = null;
    }
  }

  private void append(SpillFile target, ByteBuffer bytes) throws IOException {
    try {
      target.append(bytes);
    } catch (IOException e) {
      throw space.cannotWrite(e);
    }
  }
}
