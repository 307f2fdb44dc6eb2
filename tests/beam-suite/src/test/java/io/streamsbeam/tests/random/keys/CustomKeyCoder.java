package io.streamsbeam.tests.random.keys;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CustomCoder;

/** Encodes as another coder does, and makes claims about equality that may well be false. */
final class CustomKeyCoder<K> extends CustomCoder<K> {
  enum Claim {
    /** What the other coder claims. */
    THE_SAME,
    CONSISTENT_WITH_EQUALS,
    ALL_KEYS_ALIKE,
    NO_KEYS_ALIKE,
    /** Beam then compares encoded bytes. */
    NOTHING
  }

  private final Coder<K> encoding;
  private final Claim claim;

  CustomKeyCoder(Coder<K> encoding, Claim claim) {
    this.encoding = encoding;
    this.claim = claim;
  }

  @Override
  public void encode(K key, OutputStream out) throws IOException {
    encoding.encode(key, out);
  }

  @Override
  public K decode(InputStream in) throws IOException {
    return encoding.decode(in);
  }

  @Override
  public void verifyDeterministic() {}

  @Override
  public boolean consistentWithEquals() {
    return claim == Claim.CONSISTENT_WITH_EQUALS
        || (claim == Claim.THE_SAME && encoding.consistentWithEquals());
  }

  @Override
  public Object structuralValue(K key) {
    return switch (claim) {
      case THE_SAME -> encoding.structuralValue(key);
      case CONSISTENT_WITH_EQUALS, NOTHING -> super.structuralValue(key);
      case ALL_KEYS_ALIKE -> claim;
      case NO_KEYS_ALIKE -> new Object();
    };
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof CustomKeyCoder<?> coder
        && coder.encoding.equals(encoding)
        && coder.claim == claim;
  }

  @Override
  public int hashCode() {
    return encoding.hashCode();
  }
}
