package io.streamsbeam.sdk.io;

import io.streamsbeam.sdk.Secret;
import org.apache.beam.sdk.annotations.Internal;
import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.Hidden;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/** Which MQTT broker carries a job's {@link Topic}s. */
@Description("Options of Topic.Publish and Topic.Subscribe.")
public interface TopicOptions extends PipelineOptions {
  @Description(
      "The MQTT broker for topics, as mqtt://host[:port] or mqtts://host[:port]. Default: the"
          + " instance that runs on the job's machine.")
  @Nullable String getTopicBroker();

  void setTopicBroker(@Nullable String url);

  @Description("The user name for --topicBroker.")
  @Nullable String getTopicUserName();

  void setTopicUserName(@Nullable String name);

  @Description("The password for --topicBroker. Default: $STREAMS_TOPIC_PASSWORD.")
  @Secret(variable = "STREAMS_TOPIC_PASSWORD")
  @Nullable String getTopicPassword();

  void setTopicPassword(@Nullable String password);

  @Description(
      "A PEM file with the certificates to trust for --topicBroker: a path on the job's machine,"
          + " or streams://path.")
  @Nullable String getTopicTrustStore();

  void setTopicTrustStore(@Nullable String file);

  /** Set by the transforms, for the runner. */
  @Hidden
  @Internal
  boolean getUsesTopics();

  void setUsesTopics(boolean usesTopics);
}
