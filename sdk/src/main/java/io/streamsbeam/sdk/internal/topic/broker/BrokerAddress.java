package io.streamsbeam.sdk.internal.topic.broker;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.base.internal.TrustedCertificates;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.InstanceBrokerFile;
import io.streamsbeam.sdk.internal.topic.wire.Receipt;
import io.streamsbeam.sdk.io.TopicOptions;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import javax.net.ssl.TrustManagerFactory;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/**
 * Where a broker is and how to log in.
 *
 * @param trust null for the JVM's own trust store
 * @param ofInstance whether this is the instance on this machine; its very certificate is trusted,
 *     under whatever name it is reached
 */
public record BrokerAddress(
    URI url,
    @Nullable String userName,
    @Nullable String password,
    @Nullable TrustManagerFactory trust,
    boolean ofInstance) {

  /** The broker that the options name, or else the running instance's. */
  public static BrokerAddress find(PipelineOptions pipeline, Map<String, String> environment) {
    TopicOptions options = pipeline.as(TopicOptions.class);
    String url = UserText.given(options.getTopicBroker());
    if (url == null) {
      return InstanceBrokerFile.read(StateHome.of(environment).resolve("instance"));
    }
    String userName = UserText.given(options.getTopicUserName());
    String password = UserText.given(options.getTopicPassword());
    if (password != null && userName == null) {
      throw StreamsException.input("The broker's password needs a user. Add --topicUserName.");
    }
    if (password == null && userName != null) {
      password = UserText.given(environment.get("STREAMS_TOPIC_PASSWORD"));
    }
    String trustStore = UserText.given(options.getTopicTrustStore());
    TrustManagerFactory trust =
        trustStore == null ? null : TrustedCertificates.read(trustStore, "--topicTrustStore");
    return new BrokerAddress(parseUrl(url), userName, password, trust, false);
  }

  /** The URL with its scheme as mqtt or mqtts, and with its port. */
  public static URI parseUrl(String text) {
    if (text.contains("@")) {
      throw StreamsException.input(
          "--topicBroker must not hold credentials. Use --topicUserName and --topicPassword.");
    }
    try {
      URI url = new URI(text.contains("://") ? text : "mqtt://" + text);
      String scheme = String.valueOf(url.getScheme()).toLowerCase(Locale.ROOT);
      boolean tls = scheme.matches("mqtts|ssl|tls");
      int port = url.getPort() >= 0 ? url.getPort() : tls ? 8883 : 1883;
      if ((tls || scheme.matches("mqtt|tcp"))
          && url.getHost() != null
          && url.getRawPath().matches("/?")
          && url.getRawQuery() == null
          && port > 0
          && port <= 65535) {
        return new URI(tls ? "mqtts" : "mqtt", null, url.getHost(), port, null, null, null);
      }
      throw notABroker(text);
    } catch (URISyntaxException e) {
      throw notABroker(text);
    }
  }

  private static StreamsException notABroker(String text) {
    return StreamsException.input(
        "--topicBroker=%s is not a broker's address. Write mqtt://host:port or mqtts://host:port."
            .formatted(UserText.quote(text)));
  }

  boolean usesTls() {
    return url.getScheme().equals("mqtts");
  }

  /** Never the password. */
  @Override
  public String toString() {
    return (ofInstance ? "the instance's broker at " : "the broker at ") + url;
  }

  /** Connects once, and throws if no broker answers. */
  public void probe() {
    try {
      Connection.open(this, Receipt.topicOf(UUID.randomUUID()), message -> {}).close();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
