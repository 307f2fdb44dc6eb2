package io.streamsbeam.engine.internal.element;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A key as its bytes, which never change. */
public final class EncodedKey implements Comparable<EncodedKey> {
  private final byte[] bytes;
  private final int hash;

  public EncodedKey(byte[] bytes) {
    this.bytes = bytes;
    this.hash = hash(bytes, 0, bytes.length);
  }

  /** FNV-1a. */
  public static int hash(byte[] key, int from, int to) {
    int hash = 0x811c9dc5;
    for (int i = from; i < to; i++) {
      hash = (hash ^ Byte.toUnsignedInt(key[i])) * 0x01000193;
    }
    return hash;
  }

  public byte[] bytes() {
    return bytes;
  }

  /**
   * The order of a spilled run: by hash, and then by bytes. So a sort compares numbers, even where
   * all keys begin alike.
   */
  @Override
  public int compareTo(EncodedKey other) {
    return hash != other.hash
        ? Integer.compare(hash, other.hash)
        : Arrays.compareUnsigned(bytes, other.bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof EncodedKey that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
