package io.streamsbeam.engine.internal.codec;

import static java.util.Objects.requireNonNull;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads what an {@link Encoder} wrote, from memory or from ranges of files. For one thread. */
public final class Decoder extends InputStream {
  private static final int DEFAULT_BUFFER = 64 << 10;

  private final List<Extent> extents;
  private int nextExtent;
  private final byte[] buffer;
  private @Nullable DataFile file;
  private int position;
  private int limit;

  /** The part of the current extent that is not yet in the buffer. */
  private long fileOffset;

  private long fileEnd;

  public Decoder(byte[] bytes) {
    this.extents = List.of();
    this.buffer = bytes;
    this.limit = bytes.length;
  }

  public Decoder(List<Extent> extents) {
    this(extents, DEFAULT_BUFFER);
  }

  public Decoder(List<Extent> extents, int bufferSize) {
    long length = extents.stream().mapToLong(Extent::length).sum();
    this.extents = List.copyOf(extents);
    this.buffer = new byte[(int) Math.min(bufferSize, length)];
  }

  public boolean hasMore() throws IOException {
    return position < limit || refill();
  }

  @Override
  public int read() throws IOException {
    return hasMore() ? buffer[position++] & 0xFF : -1;
  }

  /** Fills the array unless the data ends, because some coders take a short read for the end. */
  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int done = 0;
    while (done < length && hasMore()) {
      int part = Math.min(length - done, limit - position);
      System.arraycopy(buffer, position, bytes, offset + done, part);
      position += part;
      done += part;
    }
    return done == 0 && length > 0 ? -1 : done;
  }

  public long readLong() throws IOException {
    long bits = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = readByte();
      bits |= (next & 0x7FL) << shift;
      if (next < 0x80) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
    throw new IOException("A number in stored data is too long");
  }

  public boolean readBoolean() throws IOException {
    return readByte() != 0;
  }

  public byte[] readBlock() throws IOException {
    return readBytes(Math.toIntExact(readLong()));
  }

  public byte[] readBytes(int length) throws IOException {
    byte[] bytes = new byte[length];
    if (read(bytes, 0, length) < length) {
      throw ended();
    }
    return bytes;
  }

  public String readString() throws IOException {
    return new String(readBlock(), StandardCharsets.UTF_8);
  }

  /** How far into its present file a decoder of files has read. */
  public long offset() {
    return fileOffset - (limit - position);
  }

  /** Where the bytes are that it has yet to read. */
  public List<Extent> rest() {
    List<Extent> rest = new ArrayList<>(extents.subList(nextExtent, extents.size()));
    long from = offset();
    if (from < fileEnd) {
      rest.add(0, new Extent(requireNonNull(file), from, fileEnd - from));
    }
    return rest;
  }

  /** Steps over bytes that lie within one extent, and tells where they are. */
  public Extent skipExtent(long length) throws IOException {
    if (!hasMore()) {
      throw ended();
    }
    int buffered = limit - position;
    Extent skipped = new Extent(requireNonNull(file), fileOffset - buffered, length);
    if (length <= buffered) {
      position += (int) length;
    } else {
      position = limit;
      fileOffset += length - buffered;
    }
    return skipped;
  }

  private int readByte() throws IOException {
    int next = read();
    if (next < 0) {
      throw ended();
    }
    return next;
  }

  private boolean refill() throws IOException {
    while (fileOffset == fileEnd) {
      if (nextExtent == extents.size()) {
        return false;
      }
      Extent extent = extents.get(nextExtent++);
      file = extent.file();
      fileOffset = extent.offset();
      fileEnd = extent.offset() + extent.length();
    }
    int wanted = (int) Math.min(buffer.length, fileEnd - fileOffset);
    int read = requireNonNull(file).read(fileOffset, buffer, wanted);
    if (read <= 0) {
      throw ended();
    }
    fileOffset += read;
    position = 0;
    limit = read;
    return true;
  }

  private static EOFException ended() {
    return new EOFException("Stored data ends too soon");
  }
}
