package io.streamsbeam.base.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Replaces a file in one step: a reader sees the earlier content or the new, never a part. Missing
 * parent folders are made.
 */
public final class AtomicFile {
  private static final String PREFIX = ".streams-beam-";
  private static final String SUFFIX = ".part";
  private static final Duration ABANDONED_AFTER = Duration.ofHours(1);
  private static final int BUFFER_BYTES = 1 << 16;

  /** Writes a file's content. It may close the stream. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private AtomicFile() {}

  /** Returns once the content is on disk. */
  public static void write(Path file, Content content) throws IOException {
    replace(file, newPart(file), content, true);
  }

  /** For a rare write that takes long: the JVM's exit in the middle of it leaves nothing behind. */
  public static void writeLarge(Path file, Content content) throws IOException {
    Path part = newPart(file);
    part.toFile().deleteOnExit();
    replace(file, part, content, true);
  }

  public static void write(Path file, byte[] content) throws IOException {
    write(file, out -> out.write(content));
  }

  public static void writeText(Path file, String text) throws IOException {
    write(file, text.getBytes(UTF_8));
  }

  public static void copy(Path source, Path file) throws IOException {
    writeLarge(file, out -> Files.copy(source, out));
  }

  /** For a file that is replaced often. A power cut may leave it empty. */
  public static void writeTextUnsynced(Path file, String text) throws IOException {
    replace(file, newPart(file), out -> out.write(text.getBytes(UTF_8)), false);
  }

  /** For secrets: no other user can read the file at any moment. */
  public static void writeOwnerOnly(Path file, String text) throws IOException {
    Content content = out -> out.write(text.getBytes(UTF_8));
    if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Set<PosixFilePermission> permissions = PosixFilePermissions.fromString("rw-------");
      replace(
          file, newPart(file), content, true, PosixFilePermissions.asFileAttribute(permissions));
    } else {
      write(file, content);
    }
  }

  /** Deletes the unfinished files that killed writers have long since left in this folder. */
  public static void sweep(Path folder) {
    Instant cutOff = Instant.now().minus(ABANDONED_AFTER);
    try (DirectoryStream<Path> parts = Files.newDirectoryStream(folder, PREFIX + "*" + SUFFIX)) {
      for (Path part : parts) {
        if (Files.getLastModifiedTime(part).toInstant().isBefore(cutOff)) {
          Files.delete(part);
        }
      }
    } catch (IOException notOursOrGone) {
      // They take room, and do no other harm.
    }
  }

  private static Path newPart(Path file) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      throw new FileSystemException(file.toString(), null, "it is a folder");
    }
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new FileSystemException(file.toString(), null, "it is a device, pipe or socket");
    }
    // Java 17 refuses to "make" a folder that exists as a symbolic link.
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    return folder.resolve(
        PREFIX + Long.toHexString(ThreadLocalRandom.current().nextLong()) + SUFFIX);
  }

  private static void replace(
      Path file, Path part, Content content, boolean sync, FileAttribute<?>... attributes)
      throws IOException {
    try {
      Files.createFile(part, attributes);
      try (OutputStream out =
          new BufferedOutputStream(Files.newOutputStream(part, WRITE), BUFFER_BYTES)) {
        content.writeTo(out);
      }
      if (sync) {
        force(part, WRITE);
      }
      Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(part);
    }
    if (sync) {
      try {
        force(part.resolveSibling(""), READ);
      } catch (IOException unsupported) {
        // Some file systems cannot sync a folder. The file itself is whole.
      }
    }
  }

  /** An interrupt would close the channel, and a job's last record is written after one. */
  private static void force(Path path, OpenOption mode) throws IOException {
    boolean interrupted = Thread.interrupted();
    try (FileChannel channel = FileChannel.open(path, mode)) {
      channel.force(true);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
