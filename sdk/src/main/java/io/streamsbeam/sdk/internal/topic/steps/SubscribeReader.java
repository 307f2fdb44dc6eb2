package io.streamsbeam.sdk.internal.topic.steps;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.internal.topic.delivery.Inbox;
import io.streamsbeam.sdk.internal.topic.elements.ElementReader;
import io.streamsbeam.sdk.internal.topic.steps.SubscribeSource.Mark;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.NoSuchElementException;
import org.apache.beam.sdk.io.UnboundedSource.UnboundedReader;
import org.apache.beam.sdk.options.PipelineOptions;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns the messages in an {@link Inbox} into timestamped elements. */
final class SubscribeReader<T> extends UnboundedReader<T> {
  private static final Logger LOG = LoggerFactory.getLogger(SubscribeReader.class);

  /** The first unreadable messages are all logged, then one in a thousand. */
  private static final int LOGGED_IN_FULL = 20;

  /** Gives the runner its thread back during a flood of unreadable messages. */
  private static final int MAX_SKIPPED_IN_ONE_CALL = 100;

  private final SubscribeSource<T> source;
  private final PipelineOptions options;
  private final Mark start;
  private final ElementReader<T> elements;
  private @Nullable OpenInbox open;
  private @Nullable T current;
  private Instant timestamp;
  private Instant watermark;
  private long unreadable;

  SubscribeReader(SubscribeSource<T> source, PipelineOptions options, Mark start) {
    this.source = source;
    this.options = options;
    this.start = start;
    this.elements = source.newElementReader();
    this.timestamp = start.watermark();
    this.watermark = start.watermark();
  }

  @Override
  public boolean start() throws IOException {
    try {
      open = OpenInbox.attach(start.inbox(), source.subscription(), options);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while connecting to the broker");
    }
    TopicMetrics.RECEIVED.inc(0);
    TopicMetrics.UNREADABLE.inc(0);
    return advance();
  }

  @Override
  public boolean advance() {
    Inbox inbox = requireNonNull(open).inbox();
    long missed = inbox.takeMissedBatches();
    if (missed > 0) {
      TopicMetrics.MISSED_BATCHES.inc(missed);
    }
    T element = nextReadable(inbox);
    current = element;
    if (element == null) {
      return false;
    }
    TopicMetrics.RECEIVED.inc();
    timestamp = requireNonNull(source.timestampOf(element), "The timestamp function gave null");
    Instant reached =
        requireNonNull(source.watermarkOf(element, timestamp), "The watermark function gave null");
    if (reached.isAfter(watermark)) {
      watermark = reached;
    }
    return true;
  }

  private @Nullable T nextReadable(Inbox inbox) {
    for (int skipped = 0; skipped < MAX_SKIPPED_IN_ONE_CALL; skipped++) {
      try {
        byte[] bytes = inbox.poll();
        return bytes == null ? null : elements.read(bytes);
      } catch (IOException e) {
        TopicMetrics.UNREADABLE.inc();
        if (++unreadable <= LOGGED_IN_FULL || unreadable % 1000 == 0) {
          String reason = UserText.quote(String.valueOf(e.getMessage()));
          LOG.warn("{} skipped an unreadable message ({} so far): {}", inbox, unreadable, reason);
        }
      }
    }
    return null;
  }

  @Override
  public T getCurrent() {
    if (current == null) {
      throw new NoSuchElementException();
    }
    return current;
  }

  @Override
  public Instant getCurrentTimestamp() {
    if (current == null) {
      throw new NoSuchElementException();
    }
    return timestamp;
  }

  @Override
  public Instant getWatermark() {
    return watermark;
  }

  @Override
  public Mark getCheckpointMark() {
    return open == null ? start : new Mark(open.inbox().id(), watermark);
  }

  @Override
  public long getSplitBacklogBytes() {
    return open == null ? BACKLOG_UNKNOWN : open.inbox().backlogBytes();
  }

  @Override
  public SubscribeSource<T> getCurrentSource() {
    return source;
  }

  @Override
  public void close() {
    if (open != null) {
      open.detach();
      open = null;
    }
  }
}
