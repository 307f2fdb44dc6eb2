package io.streamsbeam.instance.internal.jobs;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.instance.internal.http.MultipartForm;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/** What clients have uploaded and built. A job has its own copy, so these files expire. */
public final class Uploads {
  static final Duration KEPT_AFTER_USE = Duration.ofHours(1);
  private static final String BUNDLE = ".sab";
  private static final String SAVEPOINT = ".savepoint";

  /** A file or folder that is deleted on closing, unless it has been moved away. */
  public record Scratch(Path path) implements AutoCloseable {
    @Override
    public void close() throws IOException {
      FileTrees.delete(path);
    }
  }

  private final Path folder;
  private final long limit;
  private final Clock clock;

  /** The limit is the size in bytes of the largest upload, packed or unpacked. */
  public Uploads(Path folder, long limit, Clock clock) throws IOException {
    this.folder = Files.createDirectories(folder);
    this.limit = limit;
    this.clock = clock;
  }

  long limit() {
    return limit;
  }

  public Scratch scratch() {
    return new Scratch(folder.resolve(newId() + ".part"));
  }

  /** Saves the request's whole body. */
  public void receive(ServerExchange exchange, Scratch file) throws IOException {
    exchange.body().saveTo(file.path(), limit);
  }

  public MultipartForm receiveForm(ServerExchange exchange) throws IOException {
    return exchange.body().parts(folder, limit);
  }

  /** Keeps a bundle under a new id, which it returns. Anything else is refused. */
  public String keepBundle(Scratch file) throws IOException {
    try {
      BundleFile.open(file.path());
    } catch (StreamsException e) {
      throw withoutPath(e, file.path());
    }
    String id = newId();
    Files.move(file.path(), folder.resolve(id + BUNDLE));
    return id;
  }

  /** Where an upload lies here means nothing to whoever sent it. */
  static StreamsException withoutPath(StreamsException problem, Path upload) {
    String message =
        String.valueOf(problem.getMessage())
            .replace(UserText.quote(upload), "the upload")
            .replaceFirst("^the ", "The ");
    return new StreamsException(problem.kind(), message, problem);
  }

  public Optional<Path> bundle(String id) throws IOException {
    return use(id, BUNDLE);
  }

  /** Unpacks a zipped savepoint under a new id, which it returns. */
  public String keepSavepoint(Scratch zip) throws IOException {
    try (Scratch unpacked = scratch()) {
      ArchiveEntry.extractAll(zip.path(), unpacked.path(), limit);
      String id = newId();
      Files.move(unpacked.path(), file(id, SAVEPOINT));
      return id;
    }
  }

  Optional<Path> savepoint(String id) throws IOException {
    return use(id, SAVEPOINT);
  }

  /** Names each uploaded savepoint by its id, for which the client has its user's name. */
  StreamsException withSavepointIds(StreamsException problem) {
    String path =
        Pattern.quote(UserPaths.text(folder.toAbsolutePath().normalize()))
            + "/([0-9a-f-]{36})"
            + Pattern.quote(SAVEPOINT);
    return new StreamsException(
        problem.kind(), String.valueOf(problem.getMessage()).replaceAll(path, "$1"), problem);
  }

  static String newId() {
    return UUID.randomUUID().toString();
  }

  Path file(String ownId, String suffix) {
    return folder.resolve(ownId + suffix);
  }

  /** The file for an id that a client sent. Using it puts off its expiry. */
  Optional<Path> use(String id, String suffix) throws IOException {
    if (!id.matches("[0-9a-f-]{36}")) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          Files.setLastModifiedTime(file(id, suffix), FileTime.from(clock.instant())));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
  }

  public void deleteExpired() throws IOException {
    Instant oldest = clock.instant().minus(KEPT_AFTER_USE);
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path file : files) {
        // Zero, and so harmless, for a scratch file that has gone meanwhile.
        if (Instant.ofEpochMilli(file.toFile().lastModified()).isBefore(oldest)) {
          FileTrees.delete(file);
        }
      }
    }
  }
}
