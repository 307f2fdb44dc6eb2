package io.streamsbeam.sdk.internal.topic.delivery;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.topic.broker.Endpoint;
import io.streamsbeam.sdk.internal.topic.wire.Batch;
import io.streamsbeam.sdk.internal.topic.wire.Receipt;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A publisher's batches, kept until the broker has them and every subscriber has read them. */
public final class Outbox implements Endpoint {
  private static final Logger LOG = LoggerFactory.getLogger(Outbox.class);

  static final int BATCH_BYTES = 64 << 10;
  static final int WINDOW_BATCHES = 32;
  static final int WINDOW_BYTES = 4 << 20;
  static final long RESEND_MILLIS = 2000;

  /** MQTT 3.1.1 cannot refuse a message. A broker hangs up, or confirms it and drops it. */
  static final int MOST_HANG_UPS = 5;

  static final int MOST_RESENDS = 30;

  private static final long LINGER_MILLIS = 50;
  private static final long HEARTBEAT_MILLIS = 10_000;
  private static final long CALL_MILLIS = 100;

  private static final class Kept {
    final long number;
    final byte[] elements;
    boolean toSend = true;
    long sentAt;
    boolean atBroker;

    /** Whether it was sent over the present connection. */
    boolean sent;

    /** The connections in a row that ended with this as the first unconfirmed batch. */
    int hangUps;

    /** How often it was the first that a subscriber lacked, though the broker had confirmed it. */
    int resends;

    Kept(long number, byte[] elements) {
      this.number = number;
      this.elements = elements;
    }
  }

  private final UUID id = UUID.randomUUID();
  private final String label;
  private final String topic;
  private final LongSupplier clock;
  private final Audience audience = new Audience();
  private final Deque<Kept> window = new ArrayDeque<>();
  private final ByteArrayOutputStream open = new ByteArrayOutputStream();
  private long windowBytes;
  private long lastNumber;
  private long openedAt;
  private long sealedAt;
  private long askedAt;
  private boolean full;
  private Runnable wake = () -> {};
  private @Nullable StreamsException failure;

  /**
   * @param topic the MQTT topic
   * @param clock milliseconds that only go forward
   */
  public Outbox(String label, String topic, LongSupplier clock) {
    this.label = label;
    this.topic = topic;
    this.clock = clock;
    // An empty batch goes out at once, so that subscribers are known early.
    this.sealedAt = clock.getAsLong() - HEARTBEAT_MILLIS;
  }

  /** Blocks while the slowest subscriber, or the broker, is a whole window behind. */
  public synchronized void add(byte[] element) throws InterruptedException {
    if (open.size() > 0 && open.size() + element.length > BATCH_BYTES) {
      sealWhenThereIsRoom();
    }
    if (open.size() == 0) {
      openedAt = clock.getAsLong();
    }
    open.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(element.length).array());
    open.writeBytes(element);
  }

  /** Blocks until everything added has reached the broker and every known subscriber. */
  public synchronized void flush() throws InterruptedException {
    sealWhenThereIsRoom();
    while (window.stream().anyMatch(batch -> batch.elements.length > 0 && !hasArrived(batch))) {
      pause();
    }
  }

  /** Sends empty batches until those subscriptions answer. Returns false if time ran out. */
  public synchronized boolean callFor(Set<UUID> subscriptions, long millis)
      throws InterruptedException {
    long deadline = clock.getAsLong() + millis;
    while (!audience.hasHeardFrom(subscriptions)) {
      long now = clock.getAsLong();
      if (now > deadline) {
        return false;
      }
      if (hasRoom() && now - sealedAt >= CALL_MILLIS) {
        seal();
      }
      pause();
    }
    return true;
  }

  private void sealWhenThereIsRoom() throws InterruptedException {
    try {
      while (open.size() > 0 && !hasRoom()) {
        full = true;
        pause();
      }
    } finally {
      full = false;
    }
    if (open.size() > 0) {
      seal();
    }
  }

  @SuppressWarnings("WaitNotInLoop") // Every caller loops.
  private void pause() throws InterruptedException {
    if (failure != null) {
      throw failure;
    }
    wait(CALL_MILLIS);
  }

  private boolean hasRoom() {
    return window.size() < WINDOW_BATCHES && windowBytes < WINDOW_BYTES;
  }

  private boolean hasArrived(Kept batch) {
    return batch.atBroker && batch.number <= audience.receivedByAll();
  }

  private void seal() {
    window.add(new Kept(++lastNumber, open.toByteArray()));
    windowBytes += open.size();
    open.reset();
    sealedAt = clock.getAsLong();
    wake.run();
  }

  private void release() {
    long consumed = audience.consumedByAll();
    while (!window.isEmpty()
        && window.getFirst().atBroker
        && window.getFirst().number <= consumed) {
      windowBytes -= window.removeFirst().elements.length;
    }
    notifyAll();
  }

  @Override
  public String filter() {
    return Receipt.topicOf(id);
  }

  @Override
  public synchronized void connecting(Runnable wake) {
    this.wake = wake;
    audience.renewLeases(clock.getAsLong());
    Kept suspect = window.stream().filter(b -> b.sent && !b.atBroker).findFirst().orElse(null);
    if (suspect != null && ++suspect.hangUps == MOST_HANG_UPS) {
      giveUp(suspect, "closed the connection on it %d times in a row".formatted(MOST_HANG_UPS));
    }
    for (Kept batch : window) {
      batch.atBroker = hasArrived(batch);
      batch.toSend = !batch.atBroker;
      batch.sent = false;
    }
  }

  private void giveUp(Kept batch, String refusal) {
    ByteBuffer elements = ByteBuffer.wrap(batch.elements);
    boolean single =
        elements.hasRemaining() && elements.getInt(0) == batch.elements.length - Integer.BYTES;
    String what =
        single
            ? "an element of %d bytes".formatted(elements.getInt(0))
            : "a batch of %d bytes".formatted(batch.elements.length);
    failure =
        new StreamsException(
            StreamsException.Kind.FAILED,
            ("%s cannot send %s: the broker %s. Raise its limit on a message (Mosquitto's"
                    + " max_packet_size and message_size_limit) or publish smaller elements, and"
                    + " check that the user may write to streams-beam/#.")
                .formatted(this, what, refusal),
            null);
  }

  /** After a hang-up, batches go one at a time, so that the next one is blamed on the right one. */
  private boolean isProbing() {
    return window.stream().anyMatch(batch -> batch.hangUps > 0);
  }

  @Override
  public synchronized void received(ByteBuffer payload) {
    Receipt receipt = Receipt.decode(payload).orElse(null);
    if (receipt == null) {
      return;
    }
    long now = clock.getAsLong();
    audience.update(receipt, now);
    List<Kept> missing = window.stream().filter(b -> b.number > receipt.received()).toList();
    if (receipt.received() != Receipt.GONE
        && !missing.isEmpty()
        && missing.get(0).atBroker
        && now - missing.get(0).sentAt >= RESEND_MILLIS) {
      if (!missing.get(0).toSend && ++missing.get(0).resends == MOST_RESENDS) {
        giveUp(
            missing.get(0),
            "took it %d times and did not pass it on to a subscriber".formatted(MOST_RESENDS));
      }
      // Only what the broker has confirmed: the rest is still on its way there.
      missing.forEach(batch -> batch.toSend |= batch.atBroker);
      wake.run();
    }
    release();
  }

  @Override
  public synchronized List<Outgoing> due() {
    if (failure != null) {
      return List.of();
    }
    long now = clock.getAsLong();
    if (now - askedAt > Audience.LEASE_MILLIS / 4) {
      audience.renewLeases(now); // This process was paused.
    }
    askedAt = now;
    if (audience.dropSilent(now)) {
      LOG.warn(
          "{} no longer waits for a subscriber that was silent for {} s",
          this,
          Audience.LEASE_MILLIS / 1000);
    }
    if (full) {
      audience.relieveStall(now);
    }
    release();
    boolean lingering = open.size() > 0 && now - openedAt >= LINGER_MILLIS;
    if ((lingering && hasRoom()) || (window.isEmpty() && now - sealedAt >= HEARTBEAT_MILLIS)) {
      seal();
    }
    List<Outgoing> due = new ArrayList<>();
    boolean probing = isProbing();
    for (Kept kept : window) {
      if (kept.toSend) {
        kept.toSend = false;
        kept.sent = true;
        kept.sentAt = now;
        Batch batch =
            new Batch(id, kept.number, window.getFirst().number, ByteBuffer.wrap(kept.elements));
        due.add(new Outgoing(topic, ByteBuffer.wrap(batch.encode()), () -> accepted(kept)));
      }
      if (probing && !kept.atBroker) {
        break;
      }
    }
    return due;
  }

  private synchronized void accepted(Kept batch) {
    if (isProbing()) {
      wake.run();
    }
    batch.atBroker = true;
    batch.hangUps = 0;
    release();
  }

  @Override
  public List<Outgoing> farewell() {
    return List.of();
  }

  @Override
  public synchronized void failed(Throwable cause) {
    failure = StreamsException.service(this + " stopped sending: " + cause, cause);
  }

  @Override
  public String toString() {
    return label;
  }
}
