package io.streamsbeam.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;

/** JSON files that carry the version of the job folders' format. */
public final class StoredJson {
  private static final String VERSION = "formatVersion";
  private static final int FORMAT_VERSION = 1;

  /** The cause of the refusal of a file that no release can read. */
  static final class Damage extends Exception {
    private static final long serialVersionUID = 1;
  }

  private StoredJson() {}

  /** Replaces the file at once, and syncs it to disk. */
  public static void write(Path file, JsonObject content) throws IOException {
    AtomicFile.writeText(file, text(content));
  }

  /** Like {@link #write}, for content that no other user may read. */
  public static void writeOwnerOnly(Path file, JsonObject content) throws IOException {
    AtomicFile.writeOwnerOnly(file, text(content));
  }

  static String text(JsonObject content) {
    JsonObject json = new JsonObject();
    json.addProperty(VERSION, FORMAT_VERSION);
    json.asMap().putAll(content.asMap());
    return json + "\n";
  }

  /**
   * Reads what {@link #write} wrote.
   *
   * @param reader throws any runtime exception if the shape is wrong
   */
  public static <T> T read(Path file, Function<JsonObject, T> reader) throws IOException {
    String text = new String(Files.readAllBytes(file), UTF_8);
    long version;
    try {
      JsonObject json = JsonParser.parseString(text).getAsJsonObject();
      version = Members.number(json, VERSION);
      if (version <= FORMAT_VERSION) {
        return reader.apply(json);
      }
    } catch (RuntimeException e) {
      // Without its own cause, whose message may quote a secret.
      throw StreamsException.input(
          UserText.quote(file) + " is damaged. Restore it, or delete its folder.", new Damage());
    }
    throw StreamsException.input(
        "%s has job format version %s, but this release reads up to version %s. Use a newer one."
            .formatted(UserText.quote(file), version, FORMAT_VERSION));
  }
}
