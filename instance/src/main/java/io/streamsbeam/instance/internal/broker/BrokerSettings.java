package io.streamsbeam.instance.internal.broker;

import java.nio.file.Path;
import java.security.KeyStore;
import org.jspecify.annotations.Nullable;

/**
 * The address, credentials and key that the broker shares with the instance's HTTP side.
 *
 * @param home the state folder, in which jobs look for the broker
 * @param host the address to bind
 * @param port 0 for any free port
 * @param tls required for an address that is not loopback
 */
public record BrokerSettings(
    Path home,
    String host,
    int port,
    String userName,
    String password,
    KeyStore.@Nullable PrivateKeyEntry tls) {

  /** Never the password or the key. */
  @Override
  public String toString() {
    return host + ":" + port;
  }
}
