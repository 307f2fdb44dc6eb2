package io.streamsbeam.base.internal;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A temporary folder that only this user can read. All those of a process share a parent, whose
 * lock the process holds. So the next process can tell what a killed one has left, and deletes it.
 */
public final class Scratch implements AutoCloseable {
  private static final String PREFIX = "streams-beam-scratch-";
  private static final String LOCK = "lock";
  private static final Duration TIME_TO_LOCK = Duration.ofMinutes(1);

  private static @Nullable Path parent;

  @SuppressWarnings("UnusedVariable") // The lock ends when its channel is collected.
  private static @Nullable FileLock held;

  private final Path path;

  private Scratch(Path path) {
    this.path = path;
  }

  public static synchronized Scratch create() throws IOException {
    if (parent == null || !Files.isDirectory(parent)) {
      parent = claimParent();
    }
    return new Scratch(deletedAtExit(Files.createTempDirectory(parent, "")));
  }

  public Path path() {
    return path;
  }

  /** The path for a file that is deleted at exit, at the latest. Its folders are made. */
  public Path file(String relative) throws IOException {
    Path file = path;
    for (Path name : Path.of(relative)) {
      Files.createDirectories(file);
      file = deletedAtExit(file.resolve(name));
    }
    return file;
  }

  @Override
  public void close() {
    try {
      FileTrees.delete(path);
    } catch (IOException leftForTheNextProcess) {
      // It deletes the parent.
    }
  }

  /** Unlike a shutdown hook, this waits for the hooks in which a job may still be finishing. */
  private static Path deletedAtExit(Path path) {
    path.toFile().deleteOnExit();
    return path;
  }

  private static Path claimParent() throws IOException {
    Path folder = deletedAtExit(Files.createTempDirectory(PREFIX).toRealPath());
    Path unnamed = folder.resolve("new");
    held = FileChannel.open(unnamed, CREATE_NEW, WRITE).lock();
    Files.move(unnamed, deletedAtExit(folder.resolve(LOCK)));
    try (DirectoryStream<Path> all = Files.newDirectoryStream(folder.getParent(), PREFIX + "*")) {
      for (Path other : all) {
        if (!other.equals(folder)) {
          deleteIfAbandoned(other, Files.getOwner(folder));
        }
      }
    } catch (AccessDeniedException notListable) {
      // Then the system has to clean its temporary folder.
    }
    return folder;
  }

  private static void deleteIfAbandoned(Path folder, UserPrincipal user) {
    try {
      if (Files.getOwner(folder, NOFOLLOW_LINKS).equals(user) && isAbandoned(folder)) {
        FileTrees.delete(folder);
      }
    } catch (IOException | OverlappingFileLockException inUseOrGone) {
      // It is not ours to delete.
    }
  }

  private static boolean isAbandoned(Path folder) throws IOException {
    try (FileChannel lock = FileChannel.open(folder.resolve(LOCK), WRITE)) {
      return lock.tryLock() != null;
    } catch (NoSuchFileException e) {
      Instant changed = Files.getLastModifiedTime(folder).toInstant();
      return changed.plus(TIME_TO_LOCK).isBefore(Instant.now());
    }
  }
}
