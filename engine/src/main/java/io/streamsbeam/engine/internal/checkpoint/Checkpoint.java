package io.streamsbeam.engine.internal.checkpoint;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Extent;
import io.streamsbeam.sdk.StreamsException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;

/** A checkpoint file that was found whole, open for reading. */
public final class Checkpoint implements Closeable {
  private final FileChannel file;
  private final Map<String, List<Extent>> sections = new HashMap<>();

  private Checkpoint(FileChannel file) {
    this.file = file;
  }

  /**
   * Opens and verifies a checkpoint.
   *
   * @throws IOException if it is damaged
   * @throws StreamsException if a later release wrote it
   */
  static Checkpoint open(Path path) throws IOException {
    Checkpoint checkpoint = new Checkpoint(FileChannel.open(path));
    try {
      // The sum comes first, so that a damaged version number is not taken for a newer one.
      checkpoint.verifySum();
      checkpoint.index(path);
      return checkpoint;
    } catch (IOException | RuntimeException e) {
      checkpoint.close();
      throw e;
    }
  }

  /** A section's bytes; none if it was never written. */
  public Decoder section(String name) {
    return new Decoder(sections.getOrDefault(name, List.of()));
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private void verifySum() throws IOException {
    long summed = file.size() - Integer.BYTES;
    if (summed < 3 * Integer.BYTES) {
      throw new IOException("it is cut short");
    }
    CRC32C checksum = new CRC32C();
    Decoder in = new Decoder(List.of(new Extent(file, 0, summed)));
    byte[] block = new byte[64 << 10];
    for (int read = in.read(block); read > 0; read = in.read(block)) {
      checksum.update(block, 0, read);
    }
    if (integerAt(summed) != (int) checksum.getValue()) {
      throw new IOException("its checksum is wrong");
    }
  }

  private void index(Path path) throws IOException {
    if (integerAt(0) != CheckpointFormat.MAGIC) {
      throw new IOException("it is not a checkpoint");
    }
    int version = integerAt(Integer.BYTES);
    if (version > CheckpointFormat.VERSION) {
      throw StreamsException.input(
          "The checkpoint %s has format version %d, and this release reads up to version %d. Resume the"
                  .formatted(path, version, CheckpointFormat.VERSION)
              + " job with the release that wrote it, or a later one.");
    }
    long offset = 2 * Integer.BYTES;
    for (int nameLength = integerAt(offset); nameLength != 0; nameLength = integerAt(offset)) {
      int dataLength = integerAt(offset + Integer.BYTES);
      if (nameLength < 0 || nameLength > CheckpointFormat.MAX_NAME_BYTES || dataLength < 0) {
        throw new IOException("a length in it is out of range");
      }
      offset += 2 * Integer.BYTES;
      String name = new String(bytesAt(offset, nameLength), StandardCharsets.UTF_8);
      offset += nameLength;
      sections
          .computeIfAbsent(name, unused -> new ArrayList<>())
          .add(new Extent(file, offset, dataLength));
      offset += dataLength;
    }
  }

  private int integerAt(long offset) throws IOException {
    return ByteBuffer.wrap(bytesAt(offset, Integer.BYTES)).getInt();
  }

  private byte[] bytesAt(long offset, int length) throws IOException {
    return new Decoder(List.of(new Extent(file, offset, length))).readBytes(length);
  }
}
