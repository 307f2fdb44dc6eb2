package io.streamsbeam.sdk.internal.topic.broker;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A publisher or a subscriber, as its {@link BrokerLink} sees it. No method may block. */
public interface Endpoint {
  /**
   * A message to send.
   *
   * @param onAccepted runs when the broker has the message; null to send it at QoS 0
   */
  record Outgoing(String topic, ByteBuffer payload, @Nullable Runnable onAccepted) {}

  /** The MQTT filter of the messages for this endpoint. */
  String filter();

  /**
   * A new connection begins. What was on its way over the last one may be lost.
   *
   * @param wake makes the link ask for {@link #due} at once
   */
  void connecting(Runnable wake);

  void received(ByteBuffer payload);

  /** Asked while connected, when woken and at least ten times a second. */
  List<Outgoing> due();

  /** The last messages before the link closes. */
  List<Outgoing> farewell();

  /** The link has stopped for good. */
  void failed(Throwable cause);
}
