package io.streamsbeam.engine.internal.codec;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A buffer for one thread. With a sink it empties itself into it; without, it grows. */
public final class Encoder extends OutputStream {
  private static final int SINK_BUFFER = 128 << 10;

  /** Where full buffers go. */
  public interface Sink {
    void write(ByteBuffer bytes) throws IOException;
  }

  private final @Nullable Sink sink;
  private byte[] buffer = new byte[64];
  private int size;
  private long flushed;

  public Encoder() {
    this.sink = null;
  }

  public Encoder(Sink sink) {
    this.sink = sink;
  }

  @Override
  public void write(int value) throws IOException {
    if (size == buffer.length) {
      makeRoom(1);
    }
    buffer[size++] = (byte) value;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    int done = 0;
    while (done < length) {
      if (size == buffer.length) {
        makeRoom(length - done);
      }
      int part = Math.min(length - done, buffer.length - size);
      System.arraycopy(bytes, offset + done, buffer, size, part);
      size += part;
      done += part;
    }
  }

  /** Writes a zigzag varint. */
  public void writeLong(long value) throws IOException {
    long bits = (value << 1) ^ (value >> 63);
    while ((bits & ~0x7FL) != 0) {
      write((int) bits | 0x80);
      bits >>>= 7;
    }
    write((int) bits);
  }

  public void writeBoolean(boolean value) throws IOException {
    write(value ? 1 : 0);
  }

  public void writeBlock(byte[] bytes) throws IOException {
    writeLong(bytes.length);
    write(bytes, 0, bytes.length);
  }

  /** Moves what another encoder holds into this one, as a block. */
  public void moveBlock(Encoder other) throws IOException {
    writeLong(other.size);
    write(other.buffer, 0, other.size);
    other.size = 0;
  }

  public void writeString(String text) throws IOException {
    writeBlock(text.getBytes(StandardCharsets.UTF_8));
  }

  /** Returns what an encoder without a sink holds, and empties it. */
  public byte[] takeBytes() {
    byte[] bytes = Arrays.copyOf(buffer, size);
    size = 0;
    return bytes;
  }

  /** What an encoder without a sink holds, up to {@link #position}, until the next write. */
  public byte[] array() {
    return buffer;
  }

  /** The number of bytes written so far. */
  public long position() {
    return flushed + size;
  }

  /** Empties the buffer into the sink. Not {@code flush}, which coders call after every value. */
  public void drain() throws IOException {
    if (sink != null && size > 0) {
      sink.write(ByteBuffer.wrap(buffer, 0, size));
      flushed += size;
      size = 0;
    }
  }

  private void makeRoom(int wanted) throws IOException {
    if (sink == null) {
      buffer = Arrays.copyOf(buffer, Math.max(Math.addExact(size, wanted), size + (size >> 1)));
    } else if (buffer.length < SINK_BUFFER) {
      buffer = Arrays.copyOf(buffer, 2 * buffer.length);
    } else {
      drain();
    }
  }
}
