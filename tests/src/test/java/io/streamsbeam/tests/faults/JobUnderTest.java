package io.streamsbeam.tests.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.engine.internal.Savepoints;
import io.streamsbeam.store.internal.JobFiles;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A detached, checkpointed job that a test kills and resumes. */
public final class JobUnderTest {
  private final Product product;
  private JobFolder folder;

  /** The arguments follow {@code submit --detach}. */
  public JobUnderTest(Product product, Object... arguments) {
    this.product = product;
    this.folder = submit(arguments);
  }

  private JobFolder submit(Object... arguments) {
    Object[] command =
        Stream.concat(Stream.of("submit", "--detach"), Stream.of(arguments)).toArray();
    String id = product.run(command).succeeded().out().strip();
    return JobFolder.open(product.home().resolve("jobs").resolve(id)).orElseThrow();
  }

  /** Runs a job command, such as {@code wait}, on this job; it must succeed. */
  public Outcome run(String command, String... flags) {
    Stream<String> start = Stream.of(command, "--job", folder.id());
    return product.run(Stream.concat(start, Stream.of(flags)).toArray()).succeeded();
  }

  /** Waits for the condition, and fails at once if the job ends first. */
  public void runUntil(Callable<Boolean> condition) {
    await()
        .atMost(Started.PATIENCE)
        .pollInterval(Duration.ofMillis(20))
        .failFast(this::assertRunning)
        .until(condition);
  }

  /** Kills the job's process as {@code kill -9} does. */
  public void kill() {
    assertRunning();
    process().destroyForcibly();
    awaitDeath();
  }

  public void resume() {
    run("resume", "--detach");
  }

  /** Kills the job as soon as it begins a checkpoint; false if that was whole even so. */
  boolean killDuringCheckpoint() {
    // A part that an earlier process left is gone once this one has stored a checkpoint.
    awaitCheckpoint();
    ProcessHandle process = process();
    Path partial = checkpoints().resolve("partial");
    long deadline = System.nanoTime() + Started.PATIENCE.toNanos();
    while (!Files.exists(partial) && process.isAlive() && System.nanoTime() < deadline) {
      LockSupport.parkNanos(100_000);
    }
    process.destroyForcibly();
    awaitDeath();
    return Files.exists(partial);
  }

  /** Waits until the job stores one more checkpoint. */
  void awaitCheckpoint() {
    Set<String> earlier = wholeCheckpoints();
    runUntil(() -> !earlier.containsAll(wholeCheckpoints()));
  }

  /**
   * Updates the job, and kills the old process, the new one or both once the old is told to stop.
   * Whichever job its name then means goes on.
   */
  void killDuringUpdate(Random random, Object... arguments) throws InterruptedException {
    JobFolder old = folder;
    ProcessHandle oldProcess = process();
    String name = old.record().name();
    Started update =
        product.start(
            Stream.concat(Stream.of("update", "--job", name), Stream.of(arguments)).toArray());
    awaitWhileAlive(update, () -> old.files().isRequested(JobFiles.Request.STOP));
    Thread.sleep(random.nextInt(700));
    int victims = random.nextInt(4);
    if (victims < 2) {
      oldProcess.destroyForcibly();
    }
    if (victims > 0) {
      assertThat(update.process().isAlive()).as(update.err()).isTrue();
      update.process().destroyForcibly().waitFor();
    }
    spinUntil(old::isAtRest);
    List<JobFolder> jobs = new JobFolders(product.home()).list();
    folder = jobs.get(jobs.size() - 1);
    if (victims > 0) {
      product.run("resume", "--job", name, "--detach").succeeded();
    } else {
      awaitWhileAlive(update, () -> folder.status().state() == JobState.RUNNING);
    }
    // The new job must need nothing of the old one's.
    old.remove();
  }

  /** Kills the job while it stops, or while it restores its state at a new width. */
  void killDuringRescale(Random random, int width) throws InterruptedException {
    ProcessHandle process = process();
    folder.stop();
    boolean whileStopping = random.nextBoolean();
    if (whileStopping) {
      Thread.sleep(random.nextInt(250));
      process.destroyForcibly();
    }
    spinUntil(folder::isAtRest);
    Started resume =
        product.start("resume", "--job", folder.id(), "--detach", "--parallelWidths=" + width);
    if (!whileStopping) {
      awaitWhileAlive(resume, () -> folder.pid().isPresent());
      Thread.sleep(random.nextInt(600));
      kill();
      resume.finish();
      resume();
    } else {
      resume.finish().succeeded();
    }
  }

  /** Goes on from a savepoint of the dead job, or else from its folder. */
  void killDuringSavepoint(Random random, Object... arguments) throws IOException {
    Path savepoint = product.path("savepoint");
    CompletableFuture<String> saved =
        CompletableFuture.supplyAsync(() -> folder.savepoint(savepoint.toString()));
    spinUntil(() -> saved.isDone() || Files.exists(folder.path().resolve("savepoint.taken")));
    LockSupport.parkNanos(random.nextInt(60_000_000));
    kill();
    saved.exceptionally(killed -> "").join();
    Files.deleteIfExists(folder.path().resolve("savepoint.taken"));
    if (Files.exists(savepoint)) {
      Savepoints.verify(savepoint);
    }
    FileTrees.delete(savepoint);
    if (random.nextBoolean()) {
      resume();
      return;
    }
    folder.savepoint(savepoint.toString());
    folder.remove();
    folder =
        submit(
            Stream.concat(Stream.of("--from-savepoint", savepoint), Stream.of(arguments))
                .toArray());
    FileTrees.delete(savepoint);
  }

  /** Drains the job and kills it; false if it was done by then. */
  boolean killDuringDrain(Random random) {
    ProcessHandle process = process();
    folder.drain();
    spinUntil(() -> log().contains("Asked to drain"));
    LockSupport.parkNanos(random.nextInt(80_000_000));
    process.destroyForcibly();
    spinUntil(folder::isAtRest);
    return folder.status().state() != JobState.DONE;
  }

  private String log() {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      folder.copyLog(0, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString(UTF_8);
  }

  private static void spinUntil(BooleanSupplier condition) {
    await()
        .atMost(Started.PATIENCE)
        .pollInterval(Duration.ofMillis(2))
        .until(condition::getAsBoolean);
  }

  private static void awaitWhileAlive(Started command, BooleanSupplier condition) {
    spinUntil(() -> !command.process().isAlive() || condition.getAsBoolean());
    assertThat(condition.getAsBoolean()).as(command::err).isTrue();
  }

  private Set<String> wholeCheckpoints() {
    String[] names = checkpoints().toFile().list((parent, name) -> name.startsWith("checkpoint-"));
    return names == null ? Set.of() : Set.copyOf(List.of(names));
  }

  private Path checkpoints() {
    return folder.files().checkpoints();
  }

  private ProcessHandle process() {
    return ProcessHandle.of(folder.pid().orElseThrow()).orElseThrow();
  }

  private void assertRunning() {
    JobStatus status = folder.status();
    assertThat(status.state()).as("%s", status).isEqualTo(JobState.RUNNING);
  }

  private void awaitDeath() {
    await().atMost(Started.PATIENCE).until(() -> folder.status().state() == JobState.FAILED);
  }
}
