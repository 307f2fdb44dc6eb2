package io.streamsbeam.sdk.internal.topic.steps;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.internal.topic.broker.BrokerAddress;
import io.streamsbeam.sdk.internal.topic.broker.BrokerLink;
import io.streamsbeam.sdk.internal.topic.delivery.Outbox;
import io.streamsbeam.sdk.internal.topic.elements.ElementType;
import io.streamsbeam.sdk.internal.topic.wire.TopicPath;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.DoFn;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes its input. Each instance is a publisher of its own, with its own connection. */
public final class PublishFn<T> extends DoFn<T, Void> {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(PublishFn.class);
  private static final long OWN_SUBSCRIBERS_MILLIS = 30_000;

  private final ElementType<T> type;
  private final TopicPath topic;
  private final OwnSubscriptions own;

  private transient @Nullable Outbox outbox;
  private transient @Nullable BrokerLink link;
  private transient boolean started;

  public PublishFn(ElementType<T> type, TopicPath topic, OwnSubscriptions own) {
    this.type = type;
    this.topic = topic;
    this.own = own;
  }

  @Setup
  public void connect(PipelineOptions options) throws InterruptedException {
    String label = "The publisher to " + UserText.quote(topic.text());
    outbox = new Outbox(label, topic.onBroker(type.name()), BrokerLink::millis);
    link = BrokerLink.open(() -> BrokerAddress.find(options, System.getenv()), outbox);
  }

  @ProcessElement
  public void publish(@Element T element) throws InterruptedException {
    Outbox connected = requireNonNull(outbox);
    // Not during setup, which a runner may finish before it starts any source.
    if (!started && !connected.callFor(own.matching(type.name(), topic), OWN_SUBSCRIBERS_MILLIS)) {
      LOG.warn("{} starts although a subscriber in the same job has not answered", connected);
    }
    started = true;
    connected.add(type.serialize(element));
    TopicMetrics.PUBLISHED.inc();
  }

  @FinishBundle
  public void flush() throws InterruptedException {
    requireNonNull(outbox).flush();
  }

  @Teardown
  public void disconnect() {
    if (link != null) {
      link.close();
    }
  }
}
