package io.streamsbeam.instance.internal;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.jobs.RecordFile;
import io.streamsbeam.sdk.StreamsException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The owner-only folder of the one instance of a {@code STREAMS_BEAM_HOME}. An instance runs while
 * it holds the folder's lock, so a kill or a reboot leaves nothing that misleads.
 */
public final class InstanceFolder {
  /**
   * The locks that this process holds. It must not test them: closing any channel to a file drops
   * the process's locks on it.
   */
  private static final Set<Path> HELD = new HashSet<>();

  /**
   * Two bytes of the lock file: one decides between two starts, the other is there to be tested.
   */
  private static final int CLAIM = 0;

  private static final int SIGN_OF_LIFE = 1;

  private final Path home;
  private final Path folder;

  public InstanceFolder(Map<String, String> environment) {
    this.home = StateHome.of(environment).toAbsolutePath();
    this.folder = home.resolve("instance");
  }

  public Path home() {
    return home;
  }

  public Path password() {
    return folder.resolve("password");
  }

  public Path vcapServices() {
    return folder.resolve("vcap.json");
  }

  /** The output of a detached instance. */
  public Path log() {
    return folder.resolve("instance.log");
  }

  Path signingKey() {
    return folder.resolve("signing-key");
  }

  Path logins() {
    return folder.resolve("logins");
  }

  Path uploads() {
    return folder.resolve("uploads");
  }

  RecordFile<InstanceRecord> record() {
    return new RecordFile<>(folder.resolve("instance.json"), InstanceRecord.class);
  }

  void create() throws IOException {
    Files.createDirectories(folder);
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    }
  }

  /** The instance that runs here and is ready. */
  public Optional<InstanceRecord> running() throws IOException {
    return isLocked() ? record().read() : Optional.empty();
  }

  /** Takes the folder for this process, until the result is closed. */
  Closeable lock() throws IOException {
    create();
    Path file = lockFile();
    synchronized (HELD) {
      if (HELD.contains(file)) {
        throw alreadyRunning();
      }
      FileChannel channel = FileChannel.open(file, CREATE, WRITE);
      if (channel.tryLock(CLAIM, 1, false) == null) {
        channel.close();
        throw alreadyRunning();
      }
      record().delete();
      channel.lock(SIGN_OF_LIFE, 1, false);
      HELD.add(file);
      return () -> {
        synchronized (HELD) {
          HELD.remove(file);
          channel.close();
        }
      };
    }
  }

  boolean isLocked() throws IOException {
    if (!Files.exists(folder) || !Files.exists(lockFile())) {
      return false;
    }
    synchronized (HELD) {
      if (HELD.contains(lockFile())) {
        return true;
      }
      try (FileChannel channel = FileChannel.open(lockFile())) {
        return channel.tryLock(SIGN_OF_LIFE, 1, true) == null;
      }
    }
  }

  private Path lockFile() throws IOException {
    return folder.toRealPath().resolve("lock");
  }

  public StreamsException unusable(IOException cause) {
    return StreamsException.input(
        "Cannot use %s: %s. Set STREAMS_BEAM_HOME to a folder of your own."
            .formatted(UserText.quote(folder), UserPaths.reason(cause)),
        cause);
  }

  StreamsException alreadyRunning() {
    String where = record().read().map(running -> " at " + running.url()).orElse("");
    return StreamsException.input(
        "An instance is already running%s.\nSee 'streams-beam instance status', or stop it with 'streams-beam instance stop'."
            .formatted(where));
  }
}
