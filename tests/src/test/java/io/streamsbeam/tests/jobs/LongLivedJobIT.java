package io.streamsbeam.tests.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an operator does to a LOCAL job over the years. */
final class LongLivedJobIT {
  private static final String CHECKPOINTS = "--checkpointMillis=100";

  @TempDir private static Path shared;
  private static Path jar;
  private Product product;
  private TillFile till;

  @BeforeAll
  static void buildJar() throws IOException {
    jar = AppJar.of(Till.class).writeTo(shared.resolve("till.jar"));
  }

  @BeforeEach
  void open(@TempDir Path folder) {
    product = new Product(folder);
    till = new TillFile(product);
  }

  @AfterEach
  void close() {
    product.close();
  }

  @Test
  void anAttachedJobWithoutCheckpointsIsStoppedRescaledAndSavedWithNothingRepeated()
      throws IOException {
    Started attached = product.start("submit", "--jar", jar, "--jobName=till");
    till.awaitMore("v1");
    product.run("savepoint", "--job", "till", "-o", "early").succeeded();
    till.awaitMore("v1");
    product.run("stop", "--job", "till").succeeded();
    attached.finish();

    product
        .run(
            "resume",
            "--job",
            "till",
            "--detach",
            "--parallelWidths=Count=3",
            "--traceRuntime=INFO")
        .succeeded();
    till.awaitMore("v1");
    assertThat(product.run("stop", "--job", "till").succeeded().err()).doesNotContain("warning");
    JobFolder job = newest();
    assertThat(job.plan().orElseThrow().steps())
        .filteredOn(step -> step.name().startsWith("Count"))
        .extracting(Step::width)
        .containsOnly(3);
    assertThat(product.run("logs", "--job", "till").out()).containsOnlyOnce("Preparing till");

    product.run("savepoint", "--job", "till", "-o", "late").succeeded();
    product.run("prune", "--all").succeeded();
    Files.move(product.path("late"), product.path("moved"));
    product.start(
        "submit", "--jar", jar, "--jobName=till", "--label=v2", "--from-savepoint", "moved");
    till.awaitMore("v2");
    product.run("cancel", "--job", "till").succeeded();
    till.assertExact();

    try (Stream<Path> files = Files.list(product.path("early"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 40));
      }
    }
    product
        .run("submit", "--jar", jar, "--detach", "--from-savepoint", "early")
        .refused("early", "damaged");
    assertThat(jobs()).hasSize(1);
  }

  @Test
  void anUpdateIsCheckedFirstAndLeavesTheOldJobResumableIfItFails() throws IOException {
    String old =
        product
            .run("submit", "--jar", jar, "--jobName=till", "--detach", CHECKPOINTS)
            .succeeded()
            .out()
            .strip();
    till.awaitMore("v1");

    update("--fixedLength").refused("Count", "seen");
    update("--step=Total").refused("Count", "seen", "--drop-state");
    assertThat(newest().status().state()).isEqualTo(JobState.RUNNING);
    assertThat(newest().attempt()).isOne();

    assertThat(update("--brokenSetup", "--detach").exitedWith(1).err())
        .contains("no database", "resume --job " + old);
    assertThat(newest().id()).isEqualTo(old);
    product.run("resume", "--job", "till", "--detach").succeeded();
    till.awaitMore("v1");

    Outcome updated =
        update(
                "--step=Total",
                "--label=v2",
                "--transformNameMapping={\"Count\":\"Total\"}",
                "--detach")
            .succeeded();
    assertThat(updated.err()).doesNotContain("warning");
    till.awaitMore("v2");
    product.run("resume", "--job", old).refused("goes on as job " + updated.out().strip());
    product.run("stop", "--job", "till").succeeded();
    till.assertExact();
  }

  @Test
  void aFailedJobRestartsAsOftenAsItMayAndCountsAsStartingMeanwhile() throws IOException {
    Started attached =
        product.start(
            "submit", "--jar", jar, "--jobName=till", CHECKPOINTS, "--restartAttempts=30");
    till.awaitMore("v1");
    Files.createFile(product.path("poison"));
    attached.awaitOutput("Restart 2 of 30 comes in 2 s");
    JobFolder first = newest();
    await().atMost(Started.PATIENCE).until(() -> first.status().state() == JobState.STARTING);
    Files.delete(product.path("poison"));
    till.awaitMore("v1");
    assertThat(first.attempt()).isGreaterThan(2);

    Files.createFile(product.path("poison"));
    Outcome second =
        product
            .run("submit", "--jar", jar, "--jobName=till", CHECKPOINTS, "--restartAttempts=1")
            .exitedWith(1);
    assertThat(second.err())
        .contains("Job " + first.id() + " is already active", "Restart 1 of 1", "poisoned");

    // The name means the active job, although the other is newer.
    product.run("cancel", "--job", "till").succeeded();
    assertThat(first.status().state()).isEqualTo(JobState.CANCELLED);
    assertThat(product.run("submit", "--jar", jar, CHECKPOINTS).exitedWith(1).err())
        .contains("--restartAttempts")
        .doesNotContain("Restart 1");
  }

  private Outcome update(String... more) {
    return product.run(
        Stream.concat(
                Stream.of("update", "--job", "till", "--jar", jar, CHECKPOINTS), Stream.of(more))
            .toArray());
  }

  private List<JobFolder> jobs() {
    return new JobFolders(product.home()).list();
  }

  private JobFolder newest() {
    return jobs().get(jobs().size() - 1);
  }
}
