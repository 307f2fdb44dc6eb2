package io.streamsbeam.instance.internal.http;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Duration;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;

/** Jetty, listening on one address. */
public final class HttpServer implements AutoCloseable {
  private static final Duration IDLE_LIMIT = Duration.ofMinutes(2);

  /** Held because java.util.logging forgets the level of a logger that nobody refers to. */
  private static final Logger JETTY_LOG = Logger.getLogger("org.eclipse.jetty");

  private final Server server;
  private final int port;

  private HttpServer(Server server, int port) {
    this.server = server;
    this.port = port;
  }

  public static HttpServer start(
      InetSocketAddress address, @Nullable TlsIdentity tls, Router router) {
    // At finer levels Jetty logs headers and URLs, which carry credentials.
    JETTY_LOG.setLevel(Level.WARNING);
    var threads = new QueuedThreadPool(100, 4);
    threads.setName("instance-http");
    var server = new Server(threads);
    server.setHandler(router);
    server.setErrorHandler(new ErrorReplies());

    var http = new HttpConfiguration();
    http.setSendServerVersion(false);
    // Clients check the host name. The server has one certificate, so it has nothing to choose.
    http.addCustomizer(new SecureRequestCustomizer(false));
    var connector =
        new ServerConnector(
            server, tls == null ? null : sslContext(tls), new HttpConnectionFactory(http));
    connector.setHost(address.getAddress().getHostAddress());
    connector.setPort(address.getPort());
    connector.setIdleTimeout(IDLE_LIMIT.toMillis());
    server.addConnector(connector);
    try {
      connector.open();
    } catch (IOException e) {
      Throwable reason = e.getCause() == null ? e : e.getCause();
      throw StreamsException.input(
          "Cannot listen on %s, port %d: %s. Choose another --port or --address."
              .formatted(address.getHostString(), address.getPort(), reason.getMessage()),
          e);
    }
    LifeCycle.start(server);
    return new HttpServer(server, connector.getLocalPort());
  }

  private static SslContextFactory.Server sslContext(TlsIdentity tls) {
    // The store lives only in memory, so its password protects nothing.
    String password = "memory";
    try {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      store.setEntry(
          "server", tls.entry(), new KeyStore.PasswordProtection(password.toCharArray()));
      var factory = new SslContextFactory.Server();
      factory.setKeyStore(store);
      factory.setKeyStorePassword(password);
      return factory;
    } catch (GeneralSecurityException | IOException e) {
      throw StreamsException.input(
          "Cannot use --tls-certificate: %s. List the server's own certificate first, then each issuer."
              .formatted(e.getMessage()),
          e);
    }
  }

  public int port() {
    return port;
  }

  @Override
  public void close() {
    LifeCycle.stop(server);
  }
}
