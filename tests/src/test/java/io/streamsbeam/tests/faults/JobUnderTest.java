package io.streamsbeam.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** A detached, checkpointed job that a test kills and resumes. */
public final class JobUnderTest {
  private final Product product;
  private final JobFolder folder;

  /** The arguments follow {@code submit --detach}. */
  public JobUnderTest(Product product, Object... arguments) {
    Object[] command =
        Stream.concat(Stream.of("submit", "--detach"), Stream.of(arguments)).toArray();
    String id = product.run(command).succeeded().out().strip();
    this.product = product;
    this.folder = JobFolder.open(product.home().resolve("jobs").resolve(id)).orElseThrow();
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
