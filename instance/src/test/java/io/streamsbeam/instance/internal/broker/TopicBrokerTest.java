package io.streamsbeam.instance.internal.broker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.instance.internal.TestKeys;
import io.streamsbeam.sdk.internal.InstanceBrokerFile;
import io.streamsbeam.sdk.internal.topic.broker.BrokerAddress;
import io.streamsbeam.sdk.internal.topic.broker.BrokerLink;
import io.streamsbeam.sdk.internal.topic.delivery.Inbox;
import io.streamsbeam.sdk.internal.topic.delivery.Outbox;
import io.streamsbeam.sdk.internal.topic.wire.Batch;
import io.streamsbeam.sdk.internal.topic.wire.TopicPath;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore.PrivateKeyEntry;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The embedded broker, with the SDK's own publisher and subscriber as its clients. */
@Timeout(300)
class TopicBrokerTest {
  private static final String TYPE = "bytes";

  // The first bytes of MQTT packets.
  private static final char CONNECT = 0x10;
  private static final char PUBLISH_AGAIN = 0x3A;
  private static final char SUBSCRIBE = 0x82;

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private final UUID subscription = UUID.randomUUID();
  @TempDir private Path home;

  @AfterEach
  void closeAll() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  private TopicBroker start(String host, int port, PrivateKeyEntry key) {
    TopicBroker broker = TopicBroker.start(new BrokerSettings(home, host, port, "me", "pw", key));
    opened.push(broker);
    return broker;
  }

  private TopicBroker start() {
    return start("127.0.0.1", 0, null);
  }

  private BrokerAddress announced() {
    return InstanceBrokerFile.read(home.resolve("instance"));
  }

  private Inbox newInbox(String filter) {
    String onBroker = TopicPath.filter(filter).onBroker(TYPE);
    return new Inbox("The subscriber", subscription, onBroker, 64 << 20, BrokerLink::millis);
  }

  private Inbox subscribe(String filter) throws InterruptedException {
    Inbox inbox = newInbox(filter);
    opened.push(BrokerLink.open(this::announced, inbox));
    return inbox;
  }

  /** A publisher that has heard from the subscriber. */
  private Outbox publisher(String topic) throws InterruptedException {
    Outbox outbox =
        new Outbox("The publisher", TopicPath.name(topic).onBroker(TYPE), BrokerLink::millis);
    opened.push(BrokerLink.open(this::announced, outbox));
    assertThat(outbox.callFor(Set.of(subscription), 60_000)).as(topic).isTrue();
    return outbox;
  }

  private static List<byte[]> take(Inbox inbox, int count) {
    List<byte[]> taken = new ArrayList<>();
    await()
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofMinutes(2))
        .until(
            () -> {
              byte[] element;
              while (taken.size() < count && (element = inbox.poll()) != null) {
                taken.add(element);
              }
              return taken.size() == count;
            });
    return taken;
  }

  private static void send(Outbox outbox, byte[] element) throws InterruptedException {
    outbox.add(element);
    outbox.flush();
  }

  @Test
  void jobsFindItThroughAnOwnerOnlyFileThatGoesWithIt() throws IOException {
    TopicBroker broker = start();

    assertThat(announced().url()).hasToString(broker.url());
    assertThat(Files.getPosixFilePermissions(home.resolve("instance/broker.json")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));

    broker.close();
    assertThatThrownBy(this::announced).hasMessageContaining("instance start");
  }

  @Test
  void itRefusesAClientWithoutTheInstancesCredentials() {
    URI url = URI.create(start().url());

    for (String[] login :
        new String[][] {{"me", "no"}, {"you", "pw"}, {"me", null}, {null, null}}) {
      BrokerAddress address = new BrokerAddress(url, login[0], login[1], null, false);
      assertThatThrownBy(() -> BrokerLink.open(() -> address, newInbox("#")))
          .hasMessageContaining("refused the login");
    }
  }

  @Test
  void itNeedsTlsBeyondLoopbackAndAFreePort() throws IOException {
    assertThatThrownBy(() -> start("0.0.0.0", 0, null)).hasMessageContaining("needs TLS");
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      assertThatThrownBy(() -> start("127.0.0.1", taken.getLocalPort(), null))
          .hasMessageContainingAll("port " + taken.getLocalPort(), "--broker-port");
    }
  }

  @Test
  void withTlsJobsTrustItsCertificateAndOthersMustBeGivenIt() throws Exception {
    URI url = URI.create(start("127.0.0.1", 0, newKey()).url());
    Inbox inbox = subscribe("secure");
    send(publisher("secure"), new byte[] {7});

    assertThat(url).hasScheme("mqtts");
    assertThat(take(inbox, 1).get(0)).containsExactly(7);
    BrokerAddress untrusting = new BrokerAddress(url, "me", "pw", null, false);
    assertThatThrownBy(() -> BrokerLink.open(() -> untrusting, newInbox("#")))
        .hasMessageContaining("--topicTrustStore");
    BrokerAddress misnamed = new BrokerAddress(url, "me", "pw", announced().trust(), false);
    assertThatThrownBy(() -> BrokerLink.open(() -> misnamed, newInbox("#")))
        .hasMessageContaining("not trusted");
  }

  private PrivateKeyEntry newKey() throws Exception {
    return TestKeys.selfSigned(home, "CN=elsewhere.invalid", "dns:elsewhere.invalid");
  }

  @Test
  void wildcardsTakeInEmptyLevelsAndTheParent() throws Exception {
    start();
    Inbox inbox = subscribe("a/+/#");
    List<String> topics = List.of("a/b", "a/", "a//é\n", "a/$SYS/c/d");

    for (String topic : topics) {
      send(publisher(topic), topic.getBytes(UTF_8));
    }

    assertThat(take(inbox, topics.size())).map(b -> new String(b, UTF_8)).isEqualTo(topics);
  }

  @Test
  void theLargestElementPasses() throws Exception {
    start();
    Inbox inbox = subscribe("large");

    send(publisher("large"), new byte[Batch.MAX_ELEMENT_BYTES]);

    assertThat(take(inbox, 1).get(0)).hasSize(Batch.MAX_ELEMENT_BYTES);
  }

  @Test
  void anElementOverItsLimitFailsThePublisherAndNoOneElse() throws Exception {
    start();
    Inbox inbox = subscribe("large");
    Outbox outbox = publisher("large");

    assertThatThrownBy(() -> send(outbox, new byte[Batch.MAX_PACKET_BYTES]))
        .hasMessageContaining("an element of " + Batch.MAX_PACKET_BYTES + " bytes");

    send(publisher("large"), new byte[] {7});
    assertThat(take(inbox, 1).get(0)).containsExactly(7);
  }

  @Test
  void aRestartOnAnotherPortLosesAndRepeatsNothing() throws Exception {
    TopicBroker first = start();
    Inbox inbox = subscribe("numbers");
    Outbox outbox = publisher("numbers");
    FutureTask<Void> publishing =
        new FutureTask<>(
            () -> {
              for (int i = 0; i < 20_000; i++) {
                outbox.add(ByteBuffer.allocate(1000).putInt(i).array());
              }
              outbox.flush();
              return null;
            });
    new Thread(publishing).start();

    List<byte[]> received = take(inbox, 5000);
    first.close();
    start();
    received.addAll(take(inbox, 15_000));

    publishing.get();
    assertThat(received.stream().mapToInt(bytes -> ByteBuffer.wrap(bytes).getInt()).toArray())
        .isEqualTo(IntStream.range(0, 20_000).toArray());
    assertThat(inbox.poll()).isNull();
    assertThat(inbox.takeMissedBatches()).isZero();
  }

  @Test
  void anotherProgramsRepeatedMessageArrives() throws Exception {
    Socket other = connectAsAnotherProgram(start());
    Inbox inbox = subscribe("t");

    write(other, PUBLISH_AGAIN, mqttTopic("t") + "\0\1x");

    assertThat(take(inbox, 1).get(0)).containsExactly('x');
  }

  @Test
  void aProgramThatStopsReadingIsDisconnectedAndJobsGoOn() throws Exception {
    Socket other = connectAsAnotherProgram(start());
    write(other, SUBSCRIBE, "\0\1" + mqttTopic("t") + "\1");
    assertThat(other.getInputStream().readNBytes(5)).containsExactly(0x90, 3, 0, 1, 1);
    Inbox inbox = subscribe("t");
    Outbox outbox = publisher("t");

    for (int i = 0; i < 80; i++) {
      send(outbox, new byte[4 << 20]);
      assertThat(take(inbox, 1).get(0)).hasSize(4 << 20);
      // Only this next poll tells the publisher that the batch has been read.
      assertThat(inbox.poll()).isNull();
    }

    other.setSoTimeout(120_000);
    assertThat(other.getInputStream().transferTo(OutputStream.nullOutputStream()))
        .isLessThan(80L * (4 << 20));
  }

  /** Asks for a lasting session, and for no keep-alive. */
  private Socket connectAsAnotherProgram(TopicBroker broker) throws IOException {
    URI url = URI.create(broker.url());
    Socket socket = new Socket(url.getHost(), url.getPort());
    opened.push(socket);
    write(socket, CONNECT, "\0\4MQTT\4\300\0\0\0\1c\0\2me\0\2pw");
    assertThat(socket.getInputStream().readNBytes(4)).containsExactly(0x20, 2, 0, 0);
    return socket;
  }

  private static String mqttTopic(String topic) {
    String onBroker = TopicPath.name(topic).onBroker(TYPE);
    return "\0" + (char) onBroker.length() + onBroker;
  }

  private static void write(Socket socket, char type, String body) throws IOException {
    socket.getOutputStream().write(("" + type + (char) body.length() + body).getBytes(ISO_8859_1));
  }
}
