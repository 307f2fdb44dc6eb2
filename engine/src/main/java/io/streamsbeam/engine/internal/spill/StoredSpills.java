package io.streamsbeam.engine.internal.spill;

import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.Extent;
import java.io.IOException;
import java.util.List;

/**
 * Spilled bytes in a checkpoint. A large spill is stored once, as a file that checkpoints share.
 */
public final class StoredSpills {
  private static final long LARGEST_INLINE = 256 << 10;

  /** Reads one spill, or what was left of it. */
  public interface Reader {
    void read(Decoder spill) throws IOException;
  }

  private StoredSpills() {}

  public static void write(List<Extent> extents, CheckpointWriter checkpoint, Encoder out)
      throws IOException {
    out.writeLong(extents.size());
    for (Extent extent : extents) {
      out.writeBoolean(extent.length() > LARGEST_INLINE);
      out.writeLong(extent.length());
      if (extent.length() > LARGEST_INLINE) {
        SpillFile.Spill spill = ((SpillFile) extent.file()).spillAt(extent.offset());
        out.writeString(checkpoint.attach(spill.copy()));
        out.writeLong(extent.offset() - spill.offset());
      } else {
        new Decoder(List.of(extent)).transferTo(out);
      }
    }
  }

  public static void read(Decoder in, Checkpoint checkpoint, Reader reader) throws IOException {
    for (long left = in.readLong(); left > 0; left--) {
      boolean shared = in.readBoolean();
      long length = in.readLong();
      reader.read(
          shared
              ? new Decoder(
                  List.of(
                      new Extent(
                          checkpoint.bytesOf(in.readString()).file(), in.readLong(), length)))
              : new Decoder(in.readBytes((int) length)));
    }
  }
}
