package io.streamsbeam.engine.internal.checkpoint;

import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.zip.CRC32C;

/** A checkpoint being written. It takes its final name only when it is whole and on disk. */
public final class CheckpointWriter implements Closeable {
  private final Path partial;
  private final Path target;
  private final FileChannel file;
  private final CRC32C checksum = new CRC32C();

  CheckpointWriter(Path partial, Path target) throws IOException {
    this.partial = partial;
    this.target = target;
    this.file =
        FileChannel.open(
            partial,
            StandardOpenOption.CREATE,
            StandardOpenOption.TRUNCATE_EXISTING,
            StandardOpenOption.WRITE);
    append(integers(CheckpointFormat.MAGIC, CheckpointFormat.VERSION));
  }

  /** Starts a section. Any thread may write one, and must drain it at the end. */
  public Encoder section(String name) {
    byte[] nameBytes = name.getBytes(StandardCharsets.UTF_8);
    return new Encoder(
        data ->
            append(integers(nameBytes.length, data.remaining()), ByteBuffer.wrap(nameBytes), data));
  }

  void publish() throws IOException {
    append(integers(0));
    append(integers((int) checksum.getValue()));
    file.force(true);
    Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    try (FileChannel folder = FileChannel.open(target.resolveSibling("."))) {
      folder.force(true);
    }
  }

  /** Discards the checkpoint, unless it was published. */
  @Override
  public void close() throws IOException {
    file.close();
    Files.deleteIfExists(partial);
  }

  private synchronized void append(ByteBuffer... parts) throws IOException {
    for (ByteBuffer part : parts) {
      checksum.update(part.duplicate());
    }
    try {
      while (parts[parts.length - 1].hasRemaining()) {
        file.write(parts);
      }
    } catch (IOException e) {
      throw new IOException(
          "Cannot write the checkpoint %s: %s. Make room there, or set STREAMS_BEAM_HOME to a"
                  .formatted(target, e.getMessage())
              + " larger disk, and resume the job.");
    }
  }

  private static ByteBuffer integers(int... values) {
    ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * values.length);
    bytes.asIntBuffer().put(values);
    return bytes;
  }
}
