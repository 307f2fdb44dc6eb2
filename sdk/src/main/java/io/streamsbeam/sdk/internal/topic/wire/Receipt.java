package io.streamsbeam.sdk.internal.topic.wire;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;

/**
 * Tells a publisher how far one subscriber is.
 *
 * @param subscriber one running reader
 * @param subscription the {@code Topic.Subscribe} transform that it belongs to
 * @param received every batch up to this one has arrived, or {@link #GONE}
 * @param consumed every batch up to this one has entered the subscriber's pipeline
 */
public record Receipt(UUID subscriber, UUID subscription, long received, long consumed) {
  /** The subscriber has stopped: do not wait for it. */
  public static final long GONE = -1;

  private static final int BYTES = 48;

  /** The MQTT topic on which a publisher hears from its subscribers. */
  public static String topicOf(UUID publisher) {
    return TopicPath.ROOT + "receipts/" + publisher;
  }

  public static Optional<Receipt> decode(ByteBuffer in) {
    if (in.remaining() != BYTES) {
      return Optional.empty();
    }
    UUID subscriber = new UUID(in.getLong(), in.getLong());
    UUID subscription = new UUID(in.getLong(), in.getLong());
    return Optional.of(new Receipt(subscriber, subscription, in.getLong(), in.getLong()));
  }

  public byte[] encode() {
    ByteBuffer out = ByteBuffer.allocate(BYTES);
    for (UUID id : new UUID[] {subscriber, subscription}) {
      out.putLong(id.getMostSignificantBits()).putLong(id.getLeastSignificantBits());
    }
    return out.putLong(received).putLong(consumed).array();
  }
}
