package io.streamsbeam.cli.internal.instance;

import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.InstanceSettings;
import io.streamsbeam.instance.internal.InstanceSettings.Listener;
import io.streamsbeam.instance.internal.InstanceSettings.Tls;
import io.streamsbeam.sdk.StreamsException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how an instance runs. */
final class SettingsFlags {
  private static final int LAST_PORT = 65_535;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The HTTP port; 0 takes a free one. Default: ${DEFAULT-VALUE}.")
  private int port = 8580;

  @Option(
      names = "--address",
      paramLabel = "HOST",
      description =
          "The address to listen on. Any but loopback needs TLS. Default: ${DEFAULT-VALUE}.")
  private String address = InetAddress.getLoopbackAddress().getHostAddress();

  @Option(
      names = "--tls-certificate",
      paramLabel = "FILE",
      description = "A PEM file with the server's certificate, then its issuers'.")
  private @Nullable String certificate;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      description = "A PEM file with the server's private key. Default: the certificate's file.")
  private @Nullable String key;

  @Option(
      names = "--broker-port",
      paramLabel = "N",
      description = "The MQTT port of the broker for topics. Default: a free one.")
  private int brokerPort;

  @Option(
      names = "--max-upload-mb",
      paramLabel = "N",
      description = "The largest bundle or build archive. Default: ${DEFAULT-VALUE}.")
  private int maxUploadMegabytes = 4096;

  @Option(
      names = "--restarts",
      paramLabel = "N",
      description = "How often in a row to restart a checkpointed job. Default: ${DEFAULT-VALUE}.")
  private int restarts = 5;

  InstanceSettings settings() {
    var listener =
        new Listener(
            UserText.strip(address),
            within(port, 0, LAST_PORT, "--port"),
            within(brokerPort, 0, LAST_PORT, "--broker-port"),
            tls());
    return new InstanceSettings(
        listener,
        (long) within(maxUploadMegabytes, 1, 1 << 20, "--max-upload-mb") << 20,
        within(restarts, 0, 1_000_000, "--restarts"));
  }

  private @Nullable Tls tls() {
    if (certificate == null) {
      if (key != null) {
        throw StreamsException.input("--tls-key needs its certificate. Add --tls-certificate.");
      }
      return null;
    }
    Path chain = UserPaths.existingFile(certificate, "--tls-certificate").toAbsolutePath();
    return new Tls(chain, key == null ? chain : UserPaths.existingFile(key, "--tls-key"));
  }

  private static int within(int value, int least, int most, String flag) {
    if (value < least || value > most) {
      throw StreamsException.input(
          "%s is %s. Give a number from %s to %s.".formatted(flag, value, least, most));
    }
    return value;
  }

  /** The same flags, for another process. */
  List<String> arguments() {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "--port=" + port,
                "--address=" + address,
                "--broker-port=" + brokerPort,
                "--max-upload-mb=" + maxUploadMegabytes,
                "--restarts=" + restarts));
    if (certificate != null) {
      arguments.add("--tls-certificate=" + certificate);
    }
    if (key != null) {
      arguments.add("--tls-key=" + key);
    }
    return arguments;
  }
}
