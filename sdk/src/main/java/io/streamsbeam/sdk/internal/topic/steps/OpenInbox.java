package io.streamsbeam.sdk.internal.topic.steps;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.internal.topic.broker.BrokerAddress;
import io.streamsbeam.sdk.internal.topic.broker.BrokerLink;
import io.streamsbeam.sdk.internal.topic.delivery.Inbox;
import io.streamsbeam.sdk.internal.topic.steps.OwnSubscriptions.Subscription;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/**
 * A connected inbox that outlives its reader by a few seconds. A runner may close a reader at any
 * time and make another from its mark (DirectRunner does so often), and that must lose nothing.
 */
final class OpenInbox {
  private static final long LINGER_SECONDS = 5;
  private static final long MAX_BACKLOG_BYTES =
      Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 4);
  private static final Map<UUID, OpenInbox> OPEN = new ConcurrentHashMap<>();

  private final Inbox inbox;
  private final BrokerLink link;

  /** Tells publishers at once that they need not wait for a process that is ending. */
  private final Thread exitHook;

  private int readers = 1;
  private long attachments = 1;
  private boolean closed;

  private OpenInbox(Inbox inbox, BrokerLink link) {
    this.inbox = inbox;
    this.link = link;
    this.exitHook = new Thread(link::close, "topic-exit");
  }

  static OpenInbox attach(@Nullable UUID id, Subscription subscription, PipelineOptions options)
      throws InterruptedException {
    OpenInbox earlier = id == null ? null : OPEN.get(id);
    if (earlier != null && earlier.reattach()) {
      return earlier;
    }
    Inbox inbox =
        new Inbox(
            "The subscriber to " + UserText.quote(subscription.filter().text()),
            subscription.id(),
            subscription.filter().onBroker(subscription.typeName()),
            MAX_BACKLOG_BYTES,
            BrokerLink::millis);
    OpenInbox opened =
        new OpenInbox(
            inbox, BrokerLink.open(() -> BrokerAddress.find(options, System.getenv()), inbox));
    OPEN.put(inbox.id(), opened);
    unlessExiting(() -> Runtime.getRuntime().addShutdownHook(opened.exitHook));
    return opened;
  }

  private static void unlessExiting(Runnable changeHooks) {
    try {
      changeHooks.run();
    } catch (IllegalStateException exiting) {
      // The hooks are running already. Publishers will notice the silence.
    }
  }

  Inbox inbox() {
    return inbox;
  }

  private synchronized boolean reattach() {
    readers++;
    attachments++;
    return !closed;
  }

  synchronized void detach() {
    if (--readers == 0) {
      long last = attachments;
      CompletableFuture.delayedExecutor(LINGER_SECONDS, SECONDS).execute(() -> closeIfUnused(last));
    }
  }

  private synchronized void closeIfUnused(long lastAttachment) {
    if (attachments == lastAttachment) {
      closed = true;
      OPEN.remove(inbox.id());
      link.close();
      unlessExiting(() -> Runtime.getRuntime().removeShutdownHook(exitHook));
    }
  }
}
