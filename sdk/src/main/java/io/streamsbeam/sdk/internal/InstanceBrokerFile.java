package io.streamsbeam.sdk.internal;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.TrustedCertificates;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.topic.broker.BrokerAddress;
import io.streamsbeam.sdk.internal.topic.wire.Batch;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The owner-only file through which jobs find the broker of the instance on their machine. */
public final class InstanceBrokerFile {
  /** The size of the largest MQTT packet that a job sends. */
  public static final int MAX_PACKET_BYTES = Batch.MAX_PACKET_BYTES;

  public static final String HOW_TO_START =
      "Start an instance with 'streams-beam instance start --detach', or name a broker with"
          + " --topicBroker=mqtt://host:port.";

  private static final String NAME = "broker.json";
  private static final int FORMAT = 1;

  private InstanceBrokerFile() {}

  /**
   * Announces the broker.
   *
   * @param certificate the broker's own, as PEM, if it uses TLS
   */
  public static void write(
      Path folder, URI url, String userName, String password, @Nullable String certificate)
      throws IOException {
    JsonObject json = new JsonObject();
    json.addProperty("format", FORMAT);
    json.addProperty("url", url.toString());
    json.addProperty("userName", userName);
    json.addProperty("password", password);
    if (certificate != null) {
      json.addProperty("certificate", certificate);
    }
    AtomicFile.writeOwnerOnly(folder.resolve(NAME), json + "\n");
  }

  public static void delete(Path folder) throws IOException {
    Files.deleteIfExists(folder.resolve(NAME));
  }

  public static BrokerAddress read(Path folder) {
    Path file = folder.resolve(NAME);
    if (!Files.exists(file)) {
      throw StreamsException.service(
          "Topics need a broker, and no instance runs on this machine. " + HOW_TO_START);
    }
    JsonObject json = UserJson.read(file, "the instance's broker file");
    String format = field(json, "format", file);
    if (!format.equals(Integer.toString(FORMAT))) {
      throw StreamsException.input(
          "%s has format %s, and this job reads format %d. Build it with the instance's release."
              .formatted(UserText.quote(file), format, FORMAT));
    }
    return new BrokerAddress(
        BrokerAddress.parseUrl(field(json, "url", file)),
        field(json, "userName", file),
        field(json, "password", file),
        json.has("certificate")
            ? TrustedCertificates.parse(field(json, "certificate", file), UserText.quote(file))
            : null,
        true);
  }

  private static String field(JsonObject json, String name, Path file) {
    JsonElement value = json.get(name);
    if (value == null || !value.isJsonPrimitive()) {
      throw StreamsException.input(
          UserText.quote(file) + " has no \"" + name + "\". Restart the instance.");
    }
    return value.getAsString();
  }
}
