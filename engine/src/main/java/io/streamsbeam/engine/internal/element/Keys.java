package io.streamsbeam.engine.internal.element;

import static java.util.Objects.requireNonNull;

import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/** Compares keys as their coder would, and says which channel owns each. */
public final class Keys {
  private static final Object NULL_KEY = "the null key".toCharArray();

  private final Coder<Object> coder;
  private final boolean ownIdentity;

  public Keys(Coder<Object> coder) {
    this.coder = coder;
    this.ownIdentity = coder.consistentWithEquals();
  }

  public static @Nullable Object keyOf(@Nullable Object element) {
    return pair(element).getKey();
  }

  public static @Nullable Object valueOf(@Nullable Object element) {
    return pair(element).getValue();
  }

  public Coder<Object> coder() {
    return coder;
  }

  /** An object that equals that of another key exactly when the two encode alike. */
  public Object identity(@Nullable Object key) {
    if (key == null) {
      return NULL_KEY;
    }
    return ownIdentity ? key : coder.structuralValue(key);
  }

  /** The channel that owns a key. It may differ in another JVM. */
  public int channel(@Nullable Object key, int width) {
    // Mixed, and then scaled from the high bits, so that a channel's keys still fill a hash table.
    int mixed = identity(key).hashCode() * 0x9E3779B9;
    mixed = (mixed ^ (mixed >>> 15)) * 0x85EBCA6B;
    return (int) ((Integer.toUnsignedLong(mixed) * width) >>> 32);
  }

  private static KV<?, ?> pair(@Nullable Object element) {
    return (KV<?, ?>) requireNonNull(element, "A keyed step got null in place of a KV");
  }
}
