package io.streamsbeam.engine.internal.group;

/**
 * A run holds its encoded keys in the order of this hash, and those of one hash in the order of
 * their bytes. So a sort compares numbers, even where all keys begin alike.
 */
final class RunOrder {
  private RunOrder() {}

  /** FNV-1a. */
  static int hash(byte[] key, int from, int to) {
    int hash = 0x811c9dc5;
    for (int i = from; i < to; i++) {
      hash = (hash ^ Byte.toUnsignedInt(key[i])) * 0x01000193;
    }
    return hash;
  }
}
