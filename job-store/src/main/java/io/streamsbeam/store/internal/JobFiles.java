package io.streamsbeam.store.internal;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.process.ProcessLock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The layout of a job's folder. It is part of the format: old bundles write it too. */
public record JobFiles(Path folder) {
  /** What other processes can ask of the job, each by making an empty file. */
  public enum Request {
    CANCEL,
    DRAIN,
    SUSPEND,
    STOP
  }

  public Path record() {
    return folder.resolve("job.json");
  }

  public Path state() {
    return folder.resolve("state.json");
  }

  public Path metrics() {
    return folder.resolve("metrics.json");
  }

  public Path plan() {
    return folder.resolve("plan.json");
  }

  public Path bundle() {
    return folder.resolve("job.sab");
  }

  /** The pipeline of a running job that has no bundle, against which an update is checked. */
  public Path pipeline() {
    return folder.resolve("pipeline.pb");
  }

  /** The id of the job that last took over this one's state. */
  Path successor() {
    return folder.resolve("successor");
  }

  /** Links to the jars that the job's own JVM runs on, if it does not unpack them. */
  public Path runtime() {
    return folder.resolve("runtime");
  }

  public Path log() {
    return folder.resolve("log");
  }

  /** What a detached JVM itself prints: crashes, thread dumps, refused options. */
  public Path jvmOutput() {
    return folder.resolve("jvm.out");
  }

  /** Space that is given up when the job ends, so that a full disk still takes its last state. */
  public Path reserve() {
    return folder.resolve("reserve");
  }

  public Path spill() {
    return folder.resolve("spill");
  }

  public Path checkpoints() {
    return folder.resolve("checkpoints");
  }

  public boolean hasCheckpoint() {
    String[] names = checkpoints().toFile().list((parent, name) -> name.startsWith("checkpoint-"));
    return names != null && names.length > 0;
  }

  /** Whether a process runs, starts or removes the job. The locks are handed over in this order. */
  boolean isLocked() throws IOException {
    return ProcessLock.isHeld(startLock()) || ProcessLock.isHeld(runLock());
  }

  /** Held by whoever starts or removes the job, until the job's process holds {@link #runLock}. */
  Path startLock() {
    return folder.resolve("start.lock");
  }

  /** Held by the job's process until it has stored its final state. */
  public Path runLock() {
    return folder.resolve("run.lock");
  }

  private Path fileOf(Request request) {
    return folder.resolve(request.name().toLowerCase(Locale.ROOT) + ".request");
  }

  public void request(Request request) {
    try {
      Files.write(fileOf(request), new byte[0]);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  public boolean isRequested(Request request) {
    return Files.exists(fileOf(request));
  }

  /** When the request was last made, if it stands. */
  Optional<Instant> requestedAt(Request request) {
    long millis = fileOf(request).toFile().lastModified();
    return millis == 0 ? Optional.empty() : Optional.of(Instant.ofEpochMilli(millis));
  }

  /** Deletes a request, and tells whether there was one. */
  public boolean withdraw(Request request) throws IOException {
    return Files.deleteIfExists(fileOf(request));
  }

  /** The job's last sign of life. */
  public Instant lastWritten() throws IOException {
    Instant latest = Files.getLastModifiedTime(record()).toInstant();
    for (Path file : List.of(state(), metrics())) {
      Instant written = Files.exists(file) ? Files.getLastModifiedTime(file).toInstant() : latest;
      latest = written.isAfter(latest) ? written : latest;
    }
    return latest;
  }

  /** Deletes the folder. The record goes first, so that readers never see a part of a job. */
  public void delete() throws IOException {
    Files.deleteIfExists(record());
    FileTrees.delete(folder);
  }

  /** The user's message for a failure to use the folder. */
  public StreamsException unusable(IOException cause) {
    return cause instanceof NoSuchFileException && !Files.exists(record())
        ? StreamsException.input(
            "The job in " + UserText.quote(folder) + " has been removed.", cause)
        : unusable(folder, cause);
  }

  static StreamsException unusable(Path folder, IOException cause) {
    return StreamsException.input(
        "Cannot use %s: %s. Set STREAMS_BEAM_HOME to a writable folder on a disk with free space."
            .formatted(UserText.quote(folder), UserPaths.reason(cause)),
        cause);
  }
}
