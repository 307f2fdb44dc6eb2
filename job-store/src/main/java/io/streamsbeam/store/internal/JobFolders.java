package io.streamsbeam.store.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.process.ProcessLock;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** The jobs that run, or ran, on this machine. */
public final class JobFolders {
  private static final Duration ID_PATIENCE = Duration.ofMinutes(1);

  private final Path root;

  /** The jobs under a {@code $STREAMS_BEAM_HOME}. */
  public JobFolders(Path home) {
    this.root = home.toAbsolutePath().resolve("jobs");
  }

  /** The jobs, oldest first. A folder that cannot be read is logged and left out. */
  public List<JobFolder> list() {
    return list(
        problem -> LoggerFactory.getLogger(JobFolder.LOGGER).debug("{}", problem.getMessage()));
  }

  /** The jobs, oldest first. One folder that cannot be read does not hide the others. */
  public List<JobFolder> list(Consumer<StreamsException> unreadable) {
    List<JobFolder> jobs = new ArrayList<>();
    for (long id : ids()) {
      try {
        find(Long.toString(id)).ifPresent(jobs::add);
      } catch (StreamsException e) {
        unreadable.accept(e);
      }
    }
    return jobs;
  }

  public Optional<JobFolder> find(String id) {
    return isId(id) ? JobFolder.open(root.resolve(id)) : Optional.empty();
  }

  /** The jobs of this name that have not ended. */
  public List<JobFolder> active(String name) {
    List<JobFolder> jobs = new ArrayList<>();
    for (long id : ids()) {
      JobFiles files = new JobFiles(root.resolve(Long.toString(id)));
      try {
        // An active job has one of the two, and most of the many ended ones have neither.
        if (Files.exists(files.reserve()) || Files.exists(files.bundle())) {
          JobFolder.open(files.folder())
              .filter(job -> job.record().name().equals(name) && !job.status().state().isTerminal())
              .ifPresent(jobs::add);
        }
      } catch (StreamsException unreadable) {
        // Listing the jobs reports it.
      }
    }
    return jobs;
  }

  /** The folders whose records cannot be read, and which no process uses. */
  public List<DamagedFolder> damaged() {
    return ids().stream()
        .flatMap(id -> DamagedFolder.at(new JobFiles(root.resolve(id.toString()))).stream())
        .toList();
  }

  /** Shows the instance's dead jobs as waiting for a restart, until it is closed. */
  public Closeable offerRestarts(int most) throws IOException {
    createPrivate(root);
    return Restarts.offer(root, most)::close;
  }

  /** Makes the folder of a new job. It counts as starting while the claim is open. */
  public JobClaim create(JobRecord record) {
    try {
      createPrivate(root);
      return JobClaim.first(new JobFiles(newFolder()), record);
    } catch (IOException e) {
      throw JobFiles.unusable(root, e);
    }
  }

  /** Logs and checkpoints hold the user's data, so nobody else may enter. */
  public static void createPrivate(Path folder) throws IOException {
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.createDirectories(
          folder,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    } else {
      Files.createDirectories(folder);
    }
  }

  private Path newFolder() throws IOException {
    ProcessLock lock =
        ProcessLock.acquire(root.resolve("last-id.lock"), ID_PATIENCE)
            .orElseThrow(() -> new IOException("another process holds last-id.lock"));
    try (lock) {
      Path counter = root.resolve("last-id");
      long id = lastId(counter) + 1;
      while (Files.exists(root.resolve(Long.toString(id)))) {
        id++;
      }
      AtomicFile.writeTextUnsynced(counter, Long.toString(id));
      return Files.createDirectory(root.resolve(Long.toString(id)));
    }
  }

  /**
   * The counter outlives removed jobs, so no id comes back. It starts at random, so that an id
   * alone tells a job on this machine from one that was sent to another.
   */
  private long lastId(Path counter) throws IOException {
    String stored = Files.exists(counter) ? new String(Files.readAllBytes(counter), US_ASCII) : "";
    if (isId(stored)) {
      return Long.parseLong(stored);
    }
    List<Long> ids = ids();
    return ids.isEmpty()
        ? ThreadLocalRandom.current().nextLong(100_000, 900_000)
        : ids.get(ids.size() - 1);
  }

  /** The ids of the jobs, in rising order. No folder is opened. */
  public List<Long> ids() {
    return entries(root).stream()
        .map(entry -> entry.getFileName().toString())
        .filter(JobFolders::isId)
        .map(Long::valueOf)
        .sorted()
        .toList();
  }

  /** What a folder of jobs holds; nothing if it does not exist yet. */
  public static List<Path> entries(Path root) {
    try (Stream<Path> entries = Files.list(root)) {
      return entries.toList();
    } catch (NoSuchFileException noJobYet) {
      return List.of();
    } catch (IOException e) {
      throw JobFiles.unusable(root, e);
    }
  }

  static boolean isId(String text) {
    return text.matches("[1-9][0-9]{0,17}");
  }
}
