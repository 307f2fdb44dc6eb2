package io.streamsbeam.engine.internal.codec;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/**
 * An open file that any thread may use. It is no {@code FileChannel}, since one of those closes for
 * good when a thread whose interrupt flag user code has left set touches it.
 */
public class DataFile implements Closeable {
  /** Its position is under this object's monitor. */
  private final RandomAccessFile file;

  public DataFile(Path path, boolean writable) throws IOException {
    this.file = new RandomAccessFile(path.toFile(), writable ? "rw" : "r");
    if (writable) {
      file.setLength(0);
    }
  }

  public final long size() throws IOException {
    return file.length();
  }

  public final Extent whole() throws IOException {
    return new Extent(this, 0, size());
  }

  /** Takes what is left in a buffer that has an array. */
  public final synchronized void append(ByteBuffer bytes) throws IOException {
    file.seek(size());
    file.write(bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining());
  }

  final synchronized int read(long offset, byte[] buffer, int length) throws IOException {
    file.seek(offset);
    return file.read(buffer, 0, length);
  }

  public final void sync() throws IOException {
    file.getFD().sync();
  }

  @Override
  public final void close() throws IOException {
    file.close();
  }
}
