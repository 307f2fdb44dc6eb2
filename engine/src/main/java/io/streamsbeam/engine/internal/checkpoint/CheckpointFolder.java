package io.streamsbeam.engine.internal.checkpoint;

import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A job's checkpoints: the latest, and the one before in case the latest is damaged. */
public final class CheckpointFolder {
  private static final Logger LOG = LoggerFactory.getLogger(CheckpointFolder.class);
  private static final String RUN_FILE = "run";
  private static final String PREFIX = "checkpoint-";
  private static final Pattern NAME = Pattern.compile(PREFIX + "([0-9]{1,18})");

  private final Path folder;

  /** The latest checkpoint known to be whole, or 0. */
  private long whole;

  /** The shared files of that one. */
  private Set<String> wholeFiles = Set.of();

  private long next = 1;

  public CheckpointFolder(Path folder) {
    this.folder = folder;
  }

  /** Opens the latest whole checkpoint; null if the job never took one. */
  public @Nullable Checkpoint openLatest() throws IOException {
    NavigableSet<Long> numbers = numbers();
    if (numbers.isEmpty()) {
      return null;
    }
    next = numbers.last() + 1;
    for (long number : numbers.descendingSet()) {
      try {
        Checkpoint checkpoint = Checkpoint.open(path(number));
        whole = number;
        wholeFiles = checkpoint.fileNames();
        LOG.info("Continuing from {}", path(number));
        return checkpoint;
      } catch (IOException e) {
        LOG.warn(
            "The checkpoint {} is damaged: {}. Trying the one before. What the job did between the two is then repeated: calls, messages and files that it had put out may appear again. Input that it had acknowledged is lost, unless the source can return to it.",
            path(number),
            e.getMessage());
      }
    }
    throw StreamsException.input(
        "Every checkpoint in %s is damaged. Delete them to start the job over.".formatted(folder));
  }

  /**
   * The name of the run, which all its attempts share. It is stored before the first checkpoint,
   * since a job can be killed sooner.
   *
   * @param fresh the name to take if the run has none yet
   */
  public String runName(String fresh, boolean stores) throws IOException {
    Path file = folder.resolve(RUN_FILE);
    if (Files.exists(file)) {
      return Files.readString(file);
    }
    if (stores) {
      Files.createDirectories(folder);
      AtomicFile.writeText(file, fresh);
    }
    return fresh;
  }

  /** Whether it is a job's own folder, and no savepoint. */
  public boolean isOfARun() {
    return Files.exists(folder.resolve(RUN_FILE));
  }

  public CheckpointWriter begin() throws IOException {
    Files.createDirectories(folder);
    return new CheckpointWriter(folder.resolve("partial"), path(next));
  }

  /** Makes the checkpoint durable, and only then deletes those that are no longer needed. */
  public void publish(CheckpointWriter writer) throws IOException {
    writer.publish();
    for (long number : numbers()) {
      if (number != next && number != whole) {
        Files.deleteIfExists(path(number));
      }
    }
    Set<String> needed = writer.attachedNames();
    Path files = folder.resolve(CheckpointFormat.FILES);
    if (Files.isDirectory(files)) {
      try (DirectoryStream<Path> all = Files.newDirectoryStream(files)) {
        for (Path file : all) {
          String name = String.valueOf(file.getFileName());
          if (!needed.contains(name) && !wholeFiles.contains(name)) {
            Files.deleteIfExists(file);
          }
        }
      }
    }
    wholeFiles = needed;
    whole = next++;
  }

  /**
   * Opens the latest checkpoint, and no other: a savepoint or an update must not fall back unseen.
   */
  public Checkpoint openExactly() throws IOException {
    NavigableSet<Long> numbers = numbers();
    if (numbers.isEmpty()) {
      throw new IOException("it holds no checkpoint");
    }
    return Checkpoint.open(path(numbers.last()));
  }

  /**
   * Deletes the latest checkpoint, which was taken only to be copied. Its shared files may serve
   * again.
   */
  public void dropLatest() throws IOException {
    Files.deleteIfExists(path(whole));
  }

  private Path path(long number) {
    return folder.resolve(PREFIX + number);
  }

  private NavigableSet<Long> numbers() throws IOException {
    NavigableSet<Long> numbers = new TreeSet<>();
    if (Files.isDirectory(folder)) {
      try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
        for (Path file : files) {
          Matcher name = NAME.matcher(String.valueOf(file.getFileName()));
          if (name.matches()) {
            numbers.add(Long.parseLong(name.group(1)));
          }
        }
      }
    }
    return numbers;
  }
}
