package io.streamsbeam.instance.internal.broker;

import static org.assertj.core.api.Assertions.assertThat;

import io.moquette.broker.subscriptions.ISubscriptionsDirectory;
import io.moquette.broker.subscriptions.Subscription;
import io.moquette.broker.subscriptions.Topic;
import io.netty.handler.codec.mqtt.MqttQoS;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a running broker's own directory: through sockets, the race is too rare to be seen. */
class SubscriptionRaceTest {
  @AutoClose("shutdownNow")
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @Test
  void noSubscriptionIsLostWhileOthersComeAndGo(@TempDir Path home) throws Exception {
    BrokerSettings settings = new BrokerSettings(home, "127.0.0.1", 0, "me", "pw", null);
    try (Moquette broker =
        new Moquette(settings, InetAddress.getLoopbackAddress(), 0, (broken, cause) -> {})) {
      ISubscriptionsDirectory directory = broker.subscriptions();

      for (Future<Integer> lost :
          threads.invokeAll(IntStream.range(0, 4).mapToObj(n -> client(directory, n)).toList())) {
        assertThat(lost.get()).isZero();
      }
    }
  }

  /** Subscribes and leaves many times, and counts how often it would have got no message. */
  private static Callable<Integer> client(ISubscriptionsDirectory directory, int number) {
    String id = "client" + number;
    Topic topic = new Topic("shared/" + number / 2);
    return () -> {
      int lost = 0;
      for (int i = 0; i < 30_000; i++) {
        directory.add(new Subscription(id, topic, MqttQoS.AT_LEAST_ONCE));
        if (directory.matchQosSharpening(topic).stream()
            .noneMatch(match -> match.getClientId().equals(id))) {
          lost++;
        }
        directory.removeSubscription(topic, id);
      }
      return lost;
    };
  }
}
