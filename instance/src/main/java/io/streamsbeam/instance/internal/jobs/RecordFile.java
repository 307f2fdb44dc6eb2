package io.streamsbeam.instance.internal.jobs;

import com.google.gson.Gson;
import io.streamsbeam.store.internal.StoredJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;

/** A record that may be absent, in an owner-only file of the job folders' format. */
public record RecordFile<T extends Record>(Path file, Class<T> type) {
  private static final Gson GSON = new Gson();

  public Optional<T> read() {
    try {
      return Optional.of(StoredJson.read(file, json -> GSON.fromJson(json, type)));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void write(T value) throws IOException {
    StoredJson.writeOwnerOnly(file, GSON.toJsonTree(value).getAsJsonObject());
  }

  public void delete() throws IOException {
    Files.deleteIfExists(file);
  }
}
