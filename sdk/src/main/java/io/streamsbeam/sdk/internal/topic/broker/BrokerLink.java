package io.streamsbeam.sdk.internal.topic.broker;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.streamsbeam.sdk.StreamsException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps an {@link Endpoint} connected, and sends its messages. All sending happens on the link's
 * own thread, because the client blocks a sender while the broker is behind.
 */
public final class BrokerLink implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BrokerLink.class);
  private static final long TICK_MILLIS = 100;
  private static final long RETRY_MILLIS = 500;
  private static final int RETRIES_BETWEEN_WARNINGS = 120;
  private static final long FAREWELL_MILLIS = 2000;

  private final Supplier<BrokerAddress> broker;
  private final Endpoint endpoint;
  private final Semaphore events = new Semaphore(0);
  private final Thread thread = new Thread(this::run, "topic-link");
  private volatile boolean closed;

  /** Belongs to the link's thread once that has started. */
  private Connection connection;

  /**
   * Connects, or throws: a broker that was never reached is more likely a mistake than an outage.
   *
   * @param broker asked for every connection, since a restarted instance may have another port
   */
  public static BrokerLink open(Supplier<BrokerAddress> broker, Endpoint endpoint)
      throws InterruptedException {
    BrokerLink link = new BrokerLink(broker, endpoint);
    link.thread.setDaemon(true);
    link.thread.start();
    return link;
  }

  private BrokerLink(Supplier<BrokerAddress> broker, Endpoint endpoint)
      throws InterruptedException {
    this.broker = broker;
    this.endpoint = endpoint;
    this.connection = connect();
  }

  private Connection connect() throws InterruptedException {
    BrokerAddress address = broker.get();
    endpoint.connecting(this::wake);
    Connection opened = Connection.open(address, endpoint.filter(), endpoint::received);
    LOG.info("{} is connected to {}", endpoint, address);
    return opened;
  }

  /** The clock that endpoints run on. */
  public static long millis() {
    return System.nanoTime() / 1_000_000;
  }

  private void wake() {
    events.release();
  }

  private void run() {
    try {
      while (!closed) {
        if (connection.isOpen()) {
          endpoint.due().forEach(this::send);
          var unused = events.tryAcquire(TICK_MILLIS, MILLISECONDS);
          events.drainPermits();
        } else {
          reconnect();
        }
      }
      CompletableFuture.allOf(
              endpoint.farewell().stream()
                  .map(connection::send)
                  .toArray(CompletableFuture<?>[]::new))
          .get(FAREWELL_MILLIS, MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.debug("{} could not say that it stops; its peers will time out", endpoint, e);
    } catch (InterruptedException | RuntimeException | Error e) {
      endpoint.failed(e);
    } finally {
      connection.close();
    }
  }

  /** A failure to send means a lost connection, after which the endpoint starts over. */
  private void send(Endpoint.Outgoing message) {
    CompletableFuture<?> sent = connection.send(message);
    if (message.onAccepted() != null) {
      var unused = sent.thenRun(message.onAccepted());
    }
  }

  private void reconnect() throws InterruptedException {
    LOG.warn("{} lost its broker, and will reconnect", endpoint);
    for (long attempt = 1; !closed; attempt++) {
      try {
        connection = connect();
        LOG.warn("{} has its broker again", endpoint);
        return;
      } catch (StreamsException e) {
        if (attempt % RETRIES_BETWEEN_WARNINGS == 0) {
          LOG.warn("{} is still waiting. {}", endpoint, e.getMessage());
        }
      }
      events.drainPermits();
      var unused = events.tryAcquire(closed ? 0 : RETRY_MILLIS, MILLISECONDS);
    }
  }

  @Override
  public void close() {
    closed = true;
    wake();
    // A cancelled job closes its steps with the interrupt flag set.
    boolean interrupted = Thread.interrupted();
    try {
      thread.join(FAREWELL_MILLIS);
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
