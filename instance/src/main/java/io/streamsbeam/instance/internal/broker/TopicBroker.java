package io.streamsbeam.instance.internal.broker;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.InstanceBrokerFile;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.security.KeyStore.PrivateKeyEntry;
import java.security.cert.CertificateEncodingException;
import java.util.Base64;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running broker, announced to the jobs on this machine. */
public final class TopicBroker implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicBroker.class);

  private final BrokerSettings settings;
  private final InetAddress address;
  private final Path folder;
  private final int port;
  private @Nullable Moquette server;

  public static TopicBroker start(BrokerSettings settings) {
    InetAddress address;
    try {
      address = InetAddress.getByName(settings.host());
    } catch (UnknownHostException e) {
      throw StreamsException.input(
          "The host " + UserText.quote(settings.host()) + " is unknown.", e);
    }
    if (!address.isLoopbackAddress() && settings.tls() == null) {
      throw StreamsException.input(
          "The broker needs TLS on "
              + UserText.quote(settings.host())
              + ", which is not loopback.");
    }
    TopicBroker broker = new TopicBroker(settings, address);
    try {
      broker.announce();
    } catch (IOException e) {
      broker.close();
      throw StreamsException.input(
          "Cannot write in " + UserText.quote(broker.folder) + ": " + UserPaths.reason(e) + ".", e);
    }
    return broker;
  }

  private TopicBroker(BrokerSettings settings, InetAddress address) {
    this.settings = settings;
    this.address = address;
    this.folder = settings.home().resolve("instance");
    Moquette first = new Moquette(settings, address, settings.port(), this::replaceLater);
    this.port = first.port();
    this.server = first;
  }

  /** The value for {@code --topicBroker}, with the host as it was given. */
  public String url() {
    return urlOf(settings.host()).toString();
  }

  private URI urlOf(String host) {
    try {
      return new URI(settings.tls() == null ? "mqtt" : "mqtts", null, host, port, null, null, null);
    } catch (URISyntaxException e) {
      throw StreamsException.input(UserText.quote(host) + " cannot be the host of a URL.", e);
    }
  }

  private void announce() throws IOException {
    InetAddress local = address.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : address;
    PrivateKeyEntry tls = settings.tls();
    InstanceBrokerFile.write(
        folder,
        urlOf(local.getHostAddress()),
        settings.userName(),
        settings.password(),
        tls == null ? null : pem(tls));
  }

  private static String pem(PrivateKeyEntry key) throws IOException {
    try {
      String encoded = Base64.getEncoder().encodeToString(key.getCertificate().getEncoded());
      return "-----BEGIN CERTIFICATE-----\n" + encoded + "\n-----END CERTIFICATE-----\n";
    } catch (CertificateEncodingException e) {
      throw new IOException(e);
    }
  }

  /** An exception ends one of Moquette's threads for good, and its clients would hang. */
  private void replaceLater(Moquette broken, Throwable cause) {
    LOG.warn("The broker failed, and restarts", cause);
    new Thread(() -> replace(broken), "broker-restart").start();
  }

  private synchronized void replace(Moquette broken) {
    if (broken.equals(server)) {
      server = null;
      broken.close();
      server = new Moquette(settings, address, port, this::replaceLater);
    }
  }

  @Override
  public synchronized void close() {
    try {
      InstanceBrokerFile.delete(folder);
    } catch (IOException e) {
      LOG.warn("Cannot remove the broker's file from {}: {}", folder, UserPaths.reason(e));
    }
    if (server != null) {
      server.close();
      server = null;
    }
  }
}
