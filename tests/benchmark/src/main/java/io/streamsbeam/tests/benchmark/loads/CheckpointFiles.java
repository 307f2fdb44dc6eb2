package io.streamsbeam.tests.benchmark.loads;

import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Counts the bytes that appear in folders named {@code checkpoints} below the working folder. */
final class CheckpointFiles extends SimpleFileVisitor<Path> {
  /** Set by the job, which runs in this JVM. */
  private static volatile boolean counting;

  /** A file that is renamed or linked stays the same. One caught half written counts twice. */
  private record Identity(Object inode, Object modified) {}

  private final Set<Identity> seen = new HashSet<>();
  private long written;
  private long start = System.nanoTime();
  private final ScheduledExecutorService watcher =
      Executors.newSingleThreadScheduledExecutor(
          work -> {
            Thread thread = new Thread(work);
            thread.setDaemon(true);
            return thread;
          });

  private CheckpointFiles() {}

  static void startCounting() {
    counting = true;
  }

  /** Looks five times a second, on a thread of its own. */
  static CheckpointFiles watch() {
    CheckpointFiles files = new CheckpointFiles();
    var unused = files.watcher.scheduleWithFixedDelay(files::look, 0, 200, TimeUnit.MILLISECONDS);
    return files;
  }

  /** Stops, and prints the bytes a second since the job asked to count. */
  synchronized void report() {
    watcher.shutdown();
    System.out.println("figure written " + (long) (written * 1e9 / (System.nanoTime() - start)));
  }

  private synchronized void look() {
    if (!counting) {
      start = System.nanoTime();
    }
    try {
      Files.walkFileTree(Path.of("."), this);
    } catch (IOException deleted) {
      // The next look sees what this one missed.
    }
  }

  @Override
  public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
    if (file.toString().contains("/checkpoints/")) {
      if (seen.add(new Identity(attributes.fileKey(), attributes.lastModifiedTime())) && counting) {
        written += attributes.size();
      }
    }
    return FileVisitResult.CONTINUE;
  }

  @Override
  public FileVisitResult visitFileFailed(Path file, IOException deleted) {
    return FileVisitResult.CONTINUE;
  }
}
