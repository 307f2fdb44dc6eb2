package io.streamsbeam.sdk.internal.topic.broker;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.internal.topic.wire.Receipt;
import io.streamsbeam.sdk.io.TopicOptions;
import java.util.Map;
import java.util.UUID;
import org.apache.beam.sdk.options.PipelineOptions;

/** Tells the user before a job starts that it lacks an instance; a detached job could not. */
public final class BrokerCheck {
  private BrokerCheck() {}

  /** Throws if the job's topics rely on an instance on this machine, and none answers. */
  public static void requireInstanceIfNeeded(PipelineOptions job, Map<String, String> environment) {
    TopicOptions options = job.as(TopicOptions.class);
    if (!options.getUsesTopics() || UserText.given(options.getTopicBroker()) != null) {
      return;
    }
    BrokerAddress broker = BrokerAddress.find(options, environment);
    try {
      Connection.open(broker, Receipt.topicOf(UUID.randomUUID()), message -> {}).close();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
