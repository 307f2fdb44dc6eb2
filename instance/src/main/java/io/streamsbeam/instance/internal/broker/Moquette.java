package io.streamsbeam.instance.internal.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.moquette.BrokerConstants;
import io.moquette.broker.Server;
import io.moquette.broker.SessionRegistry;
import io.moquette.broker.config.IConfig;
import io.moquette.broker.config.MemoryConfig;
import io.moquette.broker.security.IAuthenticator;
import io.moquette.broker.subscriptions.ISubscriptionsDirectory;
import io.moquette.interception.AbstractInterceptHandler;
import io.moquette.interception.messages.InterceptExceptionMessage;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.InstanceBrokerFile;
import java.io.IOException;
import java.lang.reflect.Field;
import java.net.InetAddress;
import java.security.KeyStore.PrivateKeyEntry;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One run of Moquette: in memory, behind a password, on one port. */
final class Moquette implements AutoCloseable {
  /** It logs every message at INFO. Held here, or the level would be forgotten. */
  private static final Logger MOQUETTE_LOG = Logger.getLogger("io.moquette");

  private final Server server = new Server();
  private final boolean usesTls;

  Moquette(
      BrokerSettings settings,
      InetAddress address,
      int port,
      BiConsumer<Moquette, Throwable> onBroken) {
    MOQUETTE_LOG.setLevel(Level.WARNING);
    SslContext tls = tls(settings.tls());
    usesTls = tls != null;
    Properties config = new Properties();
    config.put(IConfig.HOST_PROPERTY_NAME, address.getHostAddress());
    config.put(IConfig.PORT_PROPERTY_NAME, BrokerConstants.DISABLED_PORT_BIND);
    config.put(
        usesTls ? IConfig.SSL_PORT_PROPERTY_NAME : IConfig.PORT_PROPERTY_NAME,
        Integer.toString(port));
    config.put(IConfig.ALLOW_ANONYMOUS_PROPERTY_NAME, "false");
    config.put(BrokerConstants.ALLOW_ZERO_BYTE_CLIENT_ID_PROPERTY_NAME, "true");
    config.put(IConfig.PERSISTENCE_ENABLED_PROPERTY_NAME, "false");
    // By default it reports to its authors at every start.
    config.put(IConfig.ENABLE_TELEMETRY_NAME, "false");
    config.put(
        IConfig.NETTY_MAX_BYTES_PROPERTY_NAME,
        Integer.toString(InstanceBrokerFile.MAX_PACKET_BYTES));
    // It drops what does not fit into the queues between its threads.
    config.put(IConfig.SESSION_QUEUE_SIZE, Integer.toString(1 << 17));
    try {
      server.startServer(
          new MemoryConfig(config),
          List.of(new FailureListener(onBroken)),
          () -> tls,
          authenticator(settings),
          null);
      installGuard();
      serializeSubscriptions();
    } catch (IOException | RuntimeException e) {
      server.stopServer();
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw StreamsException.input(
          "The broker cannot listen on port %d of %s: %s. Choose another with --broker-port."
              .formatted(port, settings.host(), cause.getMessage()),
          e);
    }
  }

  private static @Nullable SslContext tls(@Nullable PrivateKeyEntry key) {
    try {
      return key == null
          ? null
          : SslContextBuilder.forServer(
                  key.getPrivateKey(), (X509Certificate[]) key.getCertificateChain())
              .build();
    } catch (SSLException e) {
      throw StreamsException.input("The broker cannot use the TLS key: " + e.getMessage(), e);
    }
  }

  private static IAuthenticator authenticator(BrokerSettings settings) {
    byte[] expected = settings.password().getBytes(UTF_8);
    return (clientId, userName, password) ->
        MessageDigest.isEqual(password, expected) && settings.userName().equals(userName);
  }

  /**
   * Moquette has no hook for a channel handler, but has a slot for its optional metrics handler.
   */
  private void installGuard() {
    try {
      acceptorField("metrics").set(acceptor(), Optional.of(new ClientGuard()));
    } catch (ReflectiveOperationException e) {
      throw otherVersion(e);
    }
  }

  private void serializeSubscriptions() {
    ISubscriptionsDirectory serial = new SerialSubscriptions(subscriptions());
    try {
      subscriptionsField().set(part("dispatcher"), serial);
      opened(SessionRegistry.class.getDeclaredField("subscriptionsDirectory"))
          .set(part("sessions"), serial);
    } catch (ReflectiveOperationException e) {
      throw otherVersion(e);
    }
  }

  ISubscriptionsDirectory subscriptions() {
    try {
      return (ISubscriptionsDirectory) subscriptionsField().get(part("dispatcher"));
    } catch (ReflectiveOperationException e) {
      throw otherVersion(e);
    }
  }

  /**
   * Another thread records the port, just after the start has returned. {@code Server.getPort}
   * writes to the same unguarded map, and could overwrite it.
   */
  int port() {
    try {
      Map<?, ?> ports = (Map<?, ?>) acceptorField("ports").get(acceptor());
      Object port;
      while ((port = ports.get(usesTls ? "SSL MQTT" : "TCP MQTT")) == null) {
        LockSupport.parkNanos(1_000_000);
      }
      return (Integer) port;
    } catch (ReflectiveOperationException e) {
      throw otherVersion(e);
    }
  }

  private Object acceptor() throws ReflectiveOperationException {
    return part("acceptor");
  }

  private Object part(String name) throws ReflectiveOperationException {
    return opened(Server.class.getDeclaredField(name)).get(server);
  }

  private Field subscriptionsField() throws ReflectiveOperationException {
    return opened(part("dispatcher").getClass().getDeclaredField("subscriptions"));
  }

  private Field acceptorField(String name) throws ReflectiveOperationException {
    return opened(acceptor().getClass().getDeclaredField(name));
  }

  private static Field opened(Field field) {
    field.setAccessible(true);
    return field;
  }

  private static LinkageError otherVersion(ReflectiveOperationException cause) {
    return new LinkageError("This is not the Moquette that the instance was built with", cause);
  }

  /** Left to itself, Moquette waits for two seconds of quiet. */
  @Override
  public void close() {
    try {
      for (String name : List.of("bossGroup", "workerGroup")) {
        EventLoopGroup threads = (EventLoopGroup) acceptorField(name).get(acceptor());
        var unused = threads.shutdownGracefully(0, 5, TimeUnit.SECONDS);
      }
    } catch (ReflectiveOperationException e) {
      throw otherVersion(e);
    }
    server.stopServer();
  }

  private final class FailureListener extends AbstractInterceptHandler {
    private final BiConsumer<Moquette, Throwable> onBroken;

    FailureListener(BiConsumer<Moquette, Throwable> onBroken) {
      this.onBroken = onBroken;
    }

    @Override
    public String getID() {
      return "failures";
    }

    @Override
    public Class<?>[] getInterceptedMessageTypes() {
      return new Class<?>[] {InterceptExceptionMessage.class};
    }

    @Override
    public void onSessionLoopError(Throwable error) {
      onBroken.accept(Moquette.this, error);
    }
  }
}
