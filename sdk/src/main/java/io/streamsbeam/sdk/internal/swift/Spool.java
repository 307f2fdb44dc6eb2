package io.streamsbeam.sdk.internal.swift;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one PUT, kept so that it can be sent again: the last in memory, the rest on disk.
 */
final class Spool implements Upload.Content, Closeable {
  private static final int MEMORY_BYTES = 256 << 10;

  private final ByteArrayOutputStream memory = new ByteArrayOutputStream();
  private final MessageDigest md5;
  private @Nullable FileChannel file;
  private long size;

  Spool() {
    try {
      md5 = MessageDigest.getInstance("MD5");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Swift's checksums need MD5", e);
    }
  }

  long size() {
    return size;
  }

  /** Takes at least one and at most {@code limit} of the remaining bytes. */
  void take(ByteBuffer source, long limit) throws IOException {
    if (memory.size() == MEMORY_BYTES) {
      if (file == null) {
        // On Unix the name is removed at once, so a killed job leaves nothing behind.
        file = FileChannel.open(Files.createTempFile("swift-", null), READ, WRITE, DELETE_ON_CLOSE);
      }
      memory.writeTo(Channels.newOutputStream(file));
      memory.reset();
    }
    byte[] bytes =
        new byte[(int) Math.min(limit, Math.min(source.remaining(), MEMORY_BYTES - memory.size()))];
    source.get(bytes);
    md5.update(bytes);
    memory.writeBytes(bytes);
    size += bytes.length;
  }

  /** With the checksum, Swift refuses a body that was damaged on its way. Call this once. */
  @Override
  public Call fill(Call put) {
    return put.withBody(Body.written(size, this::writeTo))
        .header("ETag", HexFormat.of().formatHex(md5.digest()));
  }

  private void writeTo(OutputStream out) throws IOException {
    if (file != null) {
      ByteBuffer buffer = ByteBuffer.allocate(MEMORY_BYTES);
      for (long position = 0; file.read(buffer.clear(), position) > 0; ) {
        out.write(buffer.array(), 0, buffer.position());
        position += buffer.position();
      }
    }
    memory.writeTo(out);
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
