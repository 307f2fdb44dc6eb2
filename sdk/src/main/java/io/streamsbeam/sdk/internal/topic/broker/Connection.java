package io.streamsbeam.sdk.internal.topic.broker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.MqttClientSslConfig;
import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3ConnAckException;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3SubAckException;
import com.hivemq.client.mqtt.mqtt3.message.auth.Mqtt3SimpleAuth;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.InstanceBrokerFile;
import java.nio.ByteBuffer;
import java.security.cert.CertificateException;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** One MQTT 3.1.1 connection with a clean session and one subscription. */
final class Connection {
  private static final int TIMEOUT_SECONDS = 20;
  private static final int KEEP_ALIVE_SECONDS = 10;

  /** The client's own threads would keep the JVM alive after the job. */
  private static final Executor NETWORK_THREADS =
      task -> {
        Thread thread = new Thread(task, "topic-network");
        thread.setDaemon(true);
        thread.start();
      };

  private final Mqtt3AsyncClient client;

  private Connection(Mqtt3AsyncClient client) {
    this.client = client;
  }

  static Connection open(BrokerAddress broker, String filter, Consumer<ByteBuffer> receiver)
      throws InterruptedException {
    Mqtt3AsyncClient client = clientFor(broker);
    client.publishes(
        MqttGlobalPublishFilter.ALL,
        message -> receiver.accept(ByteBuffer.wrap(message.getPayloadAsBytes())));
    Connection connection = new Connection(client);
    CompletableFuture<?> connecting = client.connectWith().keepAlive(KEEP_ALIVE_SECONDS).send();
    boolean subscribed = false;
    try {
      connecting.get();
      client
          .subscribeWith()
          .topicFilter(filter)
          .qos(MqttQos.AT_LEAST_ONCE)
          .send()
          .get(TIMEOUT_SECONDS, SECONDS);
      subscribed = true;
      return connection;
    } catch (ExecutionException | TimeoutException e) {
      throw explain(broker, filter, e);
    } finally {
      if (!subscribed) {
        var unused = connecting.thenRun(connection::close);
      }
    }
  }

  private static Mqtt3AsyncClient clientFor(BrokerAddress broker) {
    // Every broker must take 23 letters and digits as an id.
    String id = "sb" + UUID.randomUUID().toString().replace("-", "").substring(0, 21);
    Mqtt3ClientBuilder builder =
        MqttClient.builder()
            .useMqttVersion3()
            .identifier(id)
            .executorConfig()
            .nettyExecutor(NETWORK_THREADS)
            .nettyThreads(1)
            .applyExecutorConfig()
            .transportConfig()
            .serverHost(broker.url().getHost())
            .serverPort(broker.url().getPort())
            .socketConnectTimeout(TIMEOUT_SECONDS, SECONDS)
            .mqttConnectTimeout(TIMEOUT_SECONDS, SECONDS)
            .sslConfig(broker.usesTls() ? tlsFor(broker) : null)
            .applyTransportConfig();
    if (broker.userName() != null) {
      var login = Mqtt3SimpleAuth.builder().username(broker.userName());
      if (broker.password() != null) {
        login = login.password(broker.password().getBytes(UTF_8));
      }
      builder = builder.simpleAuth(login.build());
    }
    return builder.buildAsync();
  }

  private static MqttClientSslConfig tlsFor(BrokerAddress broker) {
    boolean pinned = broker.ofInstance() && broker.trust() != null;
    return MqttClientSslConfig.builder()
        .trustManagerFactory(broker.trust())
        .hostnameVerifier(pinned ? (host, session) -> true : null)
        .handshakeTimeout(TIMEOUT_SECONDS, SECONDS)
        .build();
  }

  private static StreamsException explain(BrokerAddress broker, String filter, Exception failure) {
    String remedy = "Check --topicBroker, and whether the broker wants TLS (mqtts://).";
    String reason = "no answer within " + TIMEOUT_SECONDS + " s";
    for (Throwable cause = failure.getCause(); cause != null; cause = cause.getCause()) {
      reason = cause.getMessage() == null ? cause.getClass().getSimpleName() : cause.getMessage();
      if (cause instanceof Mqtt3ConnAckException refusal) {
        reason = "it refused the login with " + refusal.getMqttMessage().getReturnCode();
        remedy = "Check --topicUserName and --topicPassword.";
        break;
      } else if (cause instanceof Mqtt3SubAckException) {
        reason = "it refused the subscription to " + UserText.quote(filter);
        remedy = "Let the user read and write streams-beam/#.";
        break;
      } else if (cause instanceof CertificateException) {
        reason = "its certificate is not trusted (" + reason + ")";
        remedy = "Give its certificate, or that of its issuer, with --topicTrustStore=FILE.pem.";
        break;
      }
    }
    if (broker.ofInstance()) {
      remedy = InstanceBrokerFile.HOW_TO_START;
    }
    return StreamsException.service(
        "Cannot use %s: %s. %s".formatted(broker, reason.replaceFirst("\\.$", ""), remedy));
  }

  boolean isOpen() {
    return client.getState().isConnected();
  }

  /** Completes when the broker has confirmed the message or, at QoS 0, when it is written. */
  CompletableFuture<?> send(Endpoint.Outgoing message) {
    return client
        .publishWith()
        .topic(message.topic())
        .qos(message.onAccepted() == null ? MqttQos.AT_MOST_ONCE : MqttQos.AT_LEAST_ONCE)
        .payload(message.payload())
        .send();
  }

  /** Does not wait. A connection that is already lost needs no closing. */
  void close() {
    var unused = client.disconnect();
  }
}
