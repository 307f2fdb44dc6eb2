package io.streamsbeam.instance.internal;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.http.TlsIdentity;
import io.streamsbeam.sdk.StreamsException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * How an instance is to run.
 *
 * @param maxUploadBytes the largest bundle or build archive
 * @param restarts how often in a row a checkpointed job that dies is restarted
 */
public record InstanceSettings(Listener listener, long maxUploadBytes, int restarts) {
  /** The PEM files of the server's certificate chain and of its key. */
  public record Tls(Path certificate, Path key) {
    TlsIdentity read() {
      return TlsIdentity.read(certificate, key);
    }
  }

  /**
   * Where the server and the broker of topics listen.
   *
   * @param address a host name or an IP address
   * @param port 0 takes a free one, as it does for {@code brokerPort}
   */
  public record Listener(String address, int port, int brokerPort, @Nullable Tls tls) {
    /** The address to bind. Whoever can submit can run code, so the network gets only TLS. */
    InetAddress resolve() {
      InetAddress resolved;
      try {
        resolved = InetAddress.getByName(address);
      } catch (UnknownHostException e) {
        throw StreamsException.input(
            "--address %s is unknown. Give a name or an IP address of this machine."
                .formatted(UserText.quote(address)),
            e);
      }
      if (!resolved.isLoopbackAddress() && tls == null) {
        throw StreamsException.input(
            "--address %s is open to other machines, so it needs TLS. Add --tls-certificate and --tls-key."
                .formatted(UserText.quote(address)));
      }
      return resolved;
    }
  }
}
