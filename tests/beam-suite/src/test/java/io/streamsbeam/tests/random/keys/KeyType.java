package io.streamsbeam.tests.random.keys;

import io.streamsbeam.tests.random.Dice;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import org.apache.beam.sdk.coders.Coder;

/** A type of key: its coder, and how to make its values. */
record KeyType<K>(String name, Coder<K> coder, Maker<K> maker) implements Serializable {
  /**
   * Makes a new object. Keys of one {@code gist} are alike, and {@code guise} makes the small
   * differences, of which some reach the encoding and some do not.
   */
  interface Maker<K> extends Serializable {
    K make(Dice gist, Dice guise);
  }

  /** Two keys are one exactly when this is equal. */
  String encoded(K key) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      coder.encode(key, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return HexFormat.of().formatHex(bytes.toByteArray());
  }

  @Override
  public String toString() {
    return name;
  }
}
