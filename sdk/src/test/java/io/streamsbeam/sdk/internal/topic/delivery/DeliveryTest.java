package io.streamsbeam.sdk.internal.topic.delivery;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.sdk.internal.topic.broker.Endpoint;
import io.streamsbeam.sdk.internal.topic.wire.Batch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * The protocol between an outbox and an inbox, with the clock and the broker in the test's hand.
 */
class DeliveryTest {
  private final AtomicLong clock = new AtomicLong();
  private final Outbox outbox = new Outbox("The publisher", "topic", clock::get);
  private final Inbox inbox =
      new Inbox("The subscriber", UUID.randomUUID(), "topic", 64 << 20, clock::get);
  private final List<Integer> read = new ArrayList<>();
  private final AtomicInteger added = new AtomicInteger();

  private void exchange(IntSupplier copies) {
    carry(outbox.due(), inbox, copies);
    carry(inbox.due(), outbox, copies);
  }

  private void exchange() {
    exchange(() -> 1);
  }

  private static void carry(List<Endpoint.Outgoing> messages, Endpoint to, IntSupplier copies) {
    for (Endpoint.Outgoing message : messages) {
      if (message.onAccepted() != null) {
        message.onAccepted().run();
      }
      for (int i = copies.getAsInt(); i > 0; i--) {
        to.received(message.payload().duplicate());
      }
    }
  }

  private void readAll() throws IOException {
    for (byte[] element = inbox.poll(); element != null; element = inbox.poll()) {
      read.add(ByteBuffer.wrap(element).getInt());
    }
  }

  /** Publishes elements that each fill a batch, once the subscriber is known. */
  private FutureTask<Void> publish(int count) {
    exchange();
    FutureTask<Void> task =
        new FutureTask<>(
            () -> {
              for (int i = 0; i < count; i++) {
                outbox.add(ByteBuffer.allocate(Outbox.BATCH_BYTES).putInt(i).array());
                added.incrementAndGet();
              }
              outbox.flush();
              return null;
            });
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    return task;
  }

  private interface Step {
    void run() throws IOException;
  }

  private static void repeatUntil(Callable<Boolean> done, Step step) {
    await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> {
              step.run();
              return done.call();
            });
  }

  @Test
  void everyElementArrivesOnceAndInOrderThroughABrokerThatDropsAndRepeats() throws Exception {
    Random random = new Random(3);
    FutureTask<Void> publisher = publish(300);

    repeatUntil(
        publisher::isDone,
        () -> {
          clock.addAndGet(400);
          exchange(() -> random.nextInt(10) == 0 ? 0 : 1 + random.nextInt(2));
          readAll();
        });

    publisher.get();
    assertThat(read).isEqualTo(IntStream.range(0, 300).boxed().toList());
  }

  @Test
  void aSubscriberThatDoesNotReadHoldsThePublisherBackUntilItLeaves() throws Exception {
    FutureTask<Void> publisher = publish(1000);
    repeatUntil(() -> added.get() >= Outbox.WINDOW_BATCHES, this::exchange);

    // A minute passes, in which its patience runs out at 1, 3, 7, 15 and 31 s.
    repeatUntil(
        () -> clock.get() >= 60_000,
        () -> {
          clock.addAndGet(250);
          exchange();
        });
    assertThat(added.get()).isLessThanOrEqualTo(6 * Outbox.WINDOW_BATCHES + 1);

    carry(inbox.farewell(), outbox, () -> 1);
    repeatUntil(publisher::isDone, () -> carry(outbox.due(), inbox, () -> 0));
    publisher.get();
  }

  @Test
  void aSubscriberThatWaitsForItsPublisherIsNoDeadlock() throws Exception {
    FutureTask<Void> publisher = publish(3 * Outbox.WINDOW_BATCHES);

    repeatUntil(
        publisher::isDone,
        () -> {
          clock.addAndGet(100);
          exchange();
        });

    publisher.get(0, SECONDS);
    readAll();
    assertThat(read).hasSize(3 * Outbox.WINDOW_BATCHES);
  }

  @Test
  void aSilentSubscriberIsGivenUpAndLaterCountsWhatItMissed() throws Exception {
    FutureTask<Void> publisher = publish(5);
    repeatUntil(
        publisher::isDone,
        () -> {
          clock.addAndGet(500);
          exchange(() -> 0);
        });
    assertThat(clock.get()).isGreaterThan(Audience.LEASE_MILLIS);

    inbox.connecting(() -> {});
    clock.addAndGet(10_000);
    exchange();

    assertThat(inbox.takeMissedBatches()).isGreaterThanOrEqualTo(5);
    assertThat(inbox.poll()).isNull();
  }

  /** Publishes small, large and small elements, once the subscriber is known. */
  private void publishAroundALargeElement() throws InterruptedException {
    exchange();
    for (int size : new int[] {Outbox.BATCH_BYTES, 200_000, Outbox.BATCH_BYTES, 4}) {
      outbox.add(new byte[size]);
    }
  }

  private static boolean isLarge(Endpoint.Outgoing message) {
    return message.payload().remaining() > 100_000;
  }

  @Test
  @Timeout(60)
  void aBrokerThatHangsUpOnAnElementFailsThePublisherWithThatElementsSize() throws Exception {
    publishAroundALargeElement();

    for (int i = 0; i < 4 * Outbox.MOST_HANG_UPS; i++) {
      List<Endpoint.Outgoing> sent = outbox.due();
      if (sent.stream().anyMatch(DeliveryTest::isLarge)) {
        outbox.connecting(() -> {}); // It confirms not even what came before.
      } else {
        carry(sent, inbox, () -> 1);
      }
    }

    assertThatThrownBy(outbox::flush).hasMessageContaining("an element of 200000 bytes");
  }

  @Test
  @Timeout(60)
  void aBrokerThatConfirmsAndDropsAnElementFailsThePublisherWithItsSize() throws Exception {
    publishAroundALargeElement();

    for (int i = 0; i <= Outbox.MOST_RESENDS; i++) {
      outbox.due().forEach(m -> carry(List.of(m), inbox, () -> isLarge(m) ? 0 : 1));
      clock.addAndGet(Outbox.RESEND_MILLIS);
      carry(inbox.due(), outbox, () -> 1);
    }

    assertThatThrownBy(outbox::flush)
        .hasMessageContainingAll("an element of 200000 bytes", "did not pass it on");
  }

  @Test
  void neitherALongOutageNorManyShortOnesAreTakenForARefusal() throws Exception {
    FutureTask<Void> publisher = publish(40);

    repeatUntil(
        publisher::isDone,
        () -> {
          for (int i = 1; i < Outbox.MOST_HANG_UPS; i++) {
            var unused = outbox.due();
            IntStream.range(0, 100).forEach(attempt -> outbox.connecting(() -> {}));
          }
          exchange();
          readAll();
        });

    publisher.get();
    assertThat(read).isEqualTo(IntStream.range(0, 40).boxed().toList());
  }

  @Test
  void aLossWhileConnectedFailsTheSubscriber() {
    UUID publisher = UUID.randomUUID();
    inbox.received(ByteBuffer.wrap(new Batch(publisher, 1, 1, ByteBuffer.allocate(0)).encode()));
    inbox.received(ByteBuffer.wrap(new Batch(publisher, 5, 5, ByteBuffer.allocate(0)).encode()));

    assertThatThrownBy(inbox::poll).hasMessageContaining("The subscriber lost 3 batches");
  }

  @Test
  void bareElementsThatPileUpFailTheSubscriber() {
    ByteBuffer megabyte = ByteBuffer.allocate(1 << 20);
    IntStream.range(0, 65).forEach(i -> inbox.received(megabyte));

    assertThatThrownBy(inbox::poll).hasMessageContaining("over 64 MiB behind");
  }

  @Test
  void aBatchThatIsCutShortCostsOnlyItsRest() throws IOException {
    ByteBuffer elements = ByteBuffer.allocate(14).putInt(4).putInt(7).putInt(99).position(0);
    inbox.received(ByteBuffer.wrap(new Batch(UUID.randomUUID(), 1, 1, elements).encode()));
    inbox.received(ByteBuffer.allocate(4).putInt(0, 8));

    assertThatThrownBy(this::readAll).hasMessageContaining("cut short");
    readAll();
    assertThat(read).containsExactly(7, 8);
  }

  @Test
  void noiseThatStartsLikeABatchIsHandedOnOrCutShortAndNeverFailsTheSubscriber() {
    Random random = new Random(5);
    for (int i = 0; i < 2000; i++) {
      byte[] noise = new byte[44 + random.nextInt(40)];
      random.nextBytes(noise);
      inbox.received(ByteBuffer.wrap(noise).put(0, "SBB1".getBytes(US_ASCII)));
      try {
        assertThat(inbox.poll()).isEqualTo(noise);
      } catch (IOException e) {
        assertThat(e).hasMessageContaining("cut short");
      }
    }
  }
}
