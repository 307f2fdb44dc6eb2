package io.streamsbeam.sdk.internal.topic.wire;

import java.io.StreamCorruptedException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;

/**
 * A numbered message of one publisher.
 *
 * @param number counts the publisher's batches from 1
 * @param oldest the first batch that the publisher can still send again
 * @param elements any number of elements, each a 4-byte length and that many bytes
 */
public record Batch(UUID publisher, long number, long oldest, ByteBuffer elements) {
  /** The size of the largest serialized element. */
  public static final int MAX_ELEMENT_BYTES = 16 << 20;

  /** The size of the largest MQTT packet: one such element, the header and the topic. */
  public static final int MAX_PACKET_BYTES = MAX_ELEMENT_BYTES + (128 << 10);

  private static final int MAGIC = 0x53424231; // "SBB1"
  private static final int HEADER_BYTES = 36;

  /** Empty for a bare element, which is what another program may send, and for a broken header. */
  public static Optional<Batch> decode(ByteBuffer payload) {
    ByteBuffer in = payload.slice();
    if (in.remaining() < HEADER_BYTES || in.getInt() != MAGIC) {
      return Optional.empty();
    }
    UUID publisher = new UUID(in.getLong(), in.getLong());
    long number = in.getLong();
    long oldest = in.getLong();
    return oldest >= 1 && oldest <= number
        ? Optional.of(new Batch(publisher, number, oldest, in.slice()))
        : Optional.empty();
  }

  public byte[] encode() {
    return ByteBuffer.allocate(HEADER_BYTES + elements.remaining())
        .putInt(MAGIC)
        .putLong(publisher.getMostSignificantBits())
        .putLong(publisher.getLeastSignificantBits())
        .putLong(number)
        .putLong(oldest)
        .put(elements.duplicate())
        .array();
  }

  /** Takes the first element off. If its length is wrong, takes everything and throws. */
  public static byte[] takeElement(ByteBuffer elements) throws StreamCorruptedException {
    int length = elements.remaining() < Integer.BYTES ? -1 : elements.getInt();
    if (length < 0 || length > elements.remaining()) {
      elements.position(elements.limit());
      throw new StreamCorruptedException("the batch is cut short");
    }
    byte[] element = new byte[length];
    elements.get(element);
    return element;
  }
}
