package io.streamsbeam.store.internal.process;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/**
 * A file lock, which the system releases however its process ends. Unlike a process id, it cannot
 * come to mean another process.
 */
public final class ProcessLock implements AutoCloseable {
  /**
   * The files that this process has locked. POSIX drops a lock when its process closes any
   * descriptor of the file, so these must not be opened again, not even to look.
   */
  private static final Set<Path> HELD = new HashSet<>();

  private final Path file;
  private final FileChannel channel;

  private ProcessLock(Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  /** Takes the lock, unless it stays taken for that long. {@link #isHeld} takes it for a moment. */
  public static Optional<ProcessLock> acquire(Path file, Duration patience) throws IOException {
    long start = System.nanoTime();
    while (true) {
      Optional<ProcessLock> lock = tryLock(file, false);
      if (lock.isPresent() || System.nanoTime() - start > patience.toNanos()) {
        return lock;
      }
      try {
        Thread.sleep(5);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("interrupted while waiting for " + file);
      }
    }
  }

  public static boolean isHeld(Path file) throws IOException {
    synchronized (HELD) {
      try {
        Optional<ProcessLock> probe = tryLock(file, true);
        probe.ifPresent(ProcessLock::close);
        return probe.isEmpty();
      } catch (NoSuchFileException neverTaken) {
        return false;
      }
    }
  }

  private static Optional<ProcessLock> tryLock(Path path, boolean shared) throws IOException {
    Path file = path.resolveSibling("").toRealPath().resolve(path.getFileName());
    synchronized (HELD) {
      if (HELD.contains(file)) {
        return Optional.empty();
      }
      FileChannel channel =
          shared ? FileChannel.open(file, READ) : FileChannel.open(file, CREATE, WRITE);
      try {
        if (channel.tryLock(0, Long.MAX_VALUE, shared) == null) {
          return Optional.empty();
        }
        HELD.add(file);
        return Optional.of(new ProcessLock(file, channel));
      } finally {
        if (!HELD.contains(file)) {
          channel.close();
        }
      }
    }
  }

  @Override
  public void close() {
    synchronized (HELD) {
      if (channel.isOpen()) {
        HELD.remove(file);
        try {
          channel.close();
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
  }
}
