package io.streamsbeam.sdk.internal.topic.delivery;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.topic.broker.Endpoint;
import io.streamsbeam.sdk.internal.topic.wire.Batch;
import io.streamsbeam.sdk.internal.topic.wire.Receipt;
import java.io.StreamCorruptedException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A subscriber's messages between the broker and the pipeline: each once, in publisher order. */
public final class Inbox implements Endpoint {
  private static final Logger LOG = LoggerFactory.getLogger(Inbox.class);
  private static final long RECEIPT_MILLIS = 1000;

  /** Many times the interval at which an idle publisher sends an empty batch. */
  private static final long FORGET_MILLIS = 120_000;

  /** About what a queued message takes beside its payload. */
  private static final int OVERHEAD_BYTES = 128;

  private static final class Publisher {
    long received;
    long consumed;
    long heardAt;
    long answeredAt;
    boolean changed;

    /** Whether the connection broke since this publisher's last batch. */
    boolean interrupted;
  }

  /** A batch's remaining elements or, without a publisher, one bare element. */
  private record Queued(@Nullable Publisher from, long number, ByteBuffer bytes) {}

  private final UUID id = UUID.randomUUID();
  private final String label;
  private final UUID subscription;
  private final String filter;
  private final long maxBytes;
  private final LongSupplier clock;
  private final Map<UUID, Publisher> publishers = new HashMap<>();
  private final Deque<Queued> queue = new ArrayDeque<>();
  private long queuedBytes;
  private long missedBatches;
  private Runnable wake = () -> {};
  private @Nullable StreamsException failure;

  /**
   * @param filter the MQTT filter
   * @param maxBytes the backlog at which to fail, since bare elements cannot be slowed down
   * @param clock milliseconds that only go forward
   */
  public Inbox(String label, UUID subscription, String filter, long maxBytes, LongSupplier clock) {
    this.label = label;
    this.subscription = subscription;
    this.filter = filter;
    this.maxBytes = maxBytes;
    this.clock = clock;
  }

  public UUID id() {
    return id;
  }

  /** The next serialized element, or null if none has arrived. */
  public synchronized byte @Nullable [] poll() throws StreamCorruptedException {
    if (failure != null) {
      throw failure;
    }
    for (Queued head = queue.peek(); head != null; head = queue.peek()) {
      if (head.from != null && head.bytes.hasRemaining()) {
        return Batch.takeElement(head.bytes);
      }
      queue.remove();
      queuedBytes -= head.bytes.capacity() + OVERHEAD_BYTES;
      if (head.from == null) {
        byte[] element = new byte[head.bytes.remaining()];
        head.bytes.get(element);
        return element;
      }
      head.from.consumed = head.number;
      head.from.changed = true;
      wake.run();
    }
    return null;
  }

  /** The number of batches that went by while this was disconnected, since the last call. */
  public synchronized long takeMissedBatches() {
    long missed = missedBatches;
    missedBatches = 0;
    return missed;
  }

  public synchronized long backlogBytes() {
    return queuedBytes;
  }

  @Override
  public String filter() {
    return filter;
  }

  @Override
  public synchronized void connecting(Runnable wake) {
    this.wake = wake;
    for (Publisher publisher : publishers.values()) {
      publisher.heardAt = clock.getAsLong();
      publisher.changed = true;
      publisher.interrupted = true;
    }
  }

  @Override
  public synchronized void received(ByteBuffer payload) {
    if (failure != null) {
      return;
    }
    Batch batch = Batch.decode(payload).orElse(null);
    if (batch == null) {
      enqueue(new Queued(null, 0, payload));
      return;
    }
    Publisher publisher = publishers.get(batch.publisher());
    if (publisher == null) {
      publisher = new Publisher();
      publisher.received = batch.number() - 1;
      publisher.consumed = publisher.received;
      publishers.put(batch.publisher(), publisher);
    }
    publisher.heardAt = clock.getAsLong();
    if (batch.oldest() > publisher.received + 1) {
      skipTo(batch.oldest(), publisher);
    }
    // Any other batch is a repeat, or follows a gap and will be sent again.
    if (batch.number() == publisher.received + 1) {
      publisher.received++;
      publisher.changed = true;
      publisher.interrupted = false;
      enqueue(new Queued(publisher, batch.number(), batch.elements()));
      wake.run();
    }
  }

  private void skipTo(long oldest, Publisher publisher) {
    long lost = oldest - publisher.received - 1;
    publisher.received = oldest - 1;
    if (publisher.interrupted) {
      missedBatches += lost;
      LOG.warn("{} missed {} batches of elements while it was disconnected", this, lost);
    } else {
      fail(
          "lost %d batches of elements although it was connected. Check the broker's queue limits,"
                  .formatted(lost)
              + " and that its user may write to streams-beam/#.",
          null);
    }
  }

  private void enqueue(Queued message) {
    queue.add(message);
    queuedBytes += message.bytes.capacity() + OVERHEAD_BYTES;
    if (queuedBytes > maxBytes) {
      fail(
          "is over %d MiB behind its publishers. Make the job faster, or them slower."
              .formatted(maxBytes >> 20),
          null);
    }
  }

  private void fail(String problem, @Nullable Throwable cause) {
    failure = new StreamsException(StreamsException.Kind.FAILED, this + " " + problem, cause);
    queue.clear();
  }

  @Override
  public synchronized List<Outgoing> due() {
    long now = clock.getAsLong();
    publishers.values().removeIf(p -> p.consumed == p.received && now - p.heardAt > FORGET_MILLIS);
    List<Outgoing> due = new ArrayList<>();
    publishers.forEach(
        (publisherId, publisher) -> {
          if (publisher.changed || now - publisher.answeredAt >= RECEIPT_MILLIS) {
            publisher.changed = false;
            publisher.answeredAt = now;
            due.add(receipt(publisherId, publisher.received, publisher.consumed));
          }
        });
    return due;
  }

  @Override
  public synchronized List<Outgoing> farewell() {
    return publishers.keySet().stream().map(p -> receipt(p, Receipt.GONE, Receipt.GONE)).toList();
  }

  private Outgoing receipt(UUID publisher, long received, long consumed) {
    byte[] payload = new Receipt(id, subscription, received, consumed).encode();
    return new Outgoing(Receipt.topicOf(publisher), ByteBuffer.wrap(payload), null);
  }

  @Override
  public synchronized void failed(Throwable cause) {
    fail("stopped receiving: " + cause, cause);
  }

  @Override
  public String toString() {
    return label;
  }
}
