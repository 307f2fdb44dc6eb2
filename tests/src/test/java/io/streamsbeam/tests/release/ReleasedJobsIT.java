package io.streamsbeam.tests.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Today's product opens and continues what the release has left on disk. */
final class ReleasedJobsIT {
  private static final String WIDTHS = "--parallelWidths=2,Book=3";
  private static final String CHECKPOINTS = "--checkpointMillis=200";

  @TempDir private static Path shared;
  private static Release release;
  private static Path jar;

  private Product today;

  @BeforeAll
  static void buildTheRelease() throws IOException {
    release = Release.build();
    jar = AppJar.of(Tally.class).writeTo(shared.resolve("tally.jar"));
  }

  @BeforeEach
  void openProduct(@TempDir Path folder) {
    today = new Product(folder);
  }

  @AfterEach
  void closeProduct() {
    today.close();
  }

  /** Here the release's engine works in a job folder of today's. */
  @Test
  void itsBundleIsShownAndRunsAsAJobThatCanBeResumed() throws IOException {
    release.run(today, "bundle", "--jar", jar, "-o", "tally.sab", "--jobName=tally", WIDTHS);

    assertSameAnswer("inspect", "tally.sab", "--json");
    assertThat(today.run("graph", "tally.sab").succeeded().out())
        .contains("Numbers", "SumByString", "GroupByRow", "Book", "width 2", "width 3");

    Files.createFile(today.path(Tally.PAUSE));
    today.run("submit", "tally.sab", "-P", "label=bundled", "--detach", CHECKPOINTS).succeeded();
    killHalfway(today.run("jobs", "--json").succeeded());
    today.run("resume", "--job", "tally").succeeded();
    assertFinished("bundled");
  }

  @Test
  void itsFinishedJobIsShownAndPruned() throws IOException {
    release.run(today, "submit", "--jar", jar, "--jobName=tally", "--label=finished", WIDTHS);

    assertSameAnswer("jobs", "--json");
    assertSameAnswer("metrics", "--job", "tally", "--json");
    assertFinished("finished");
    today.run("prune", "--job", "tally").succeeded();
    assertThat(today.home().resolve("jobs")).isDirectoryNotContaining(Files::isDirectory);
  }

  @Test
  void itsKilledJobIsShownAndResumedFromItsCheckpoint() throws IOException {
    Files.createFile(today.path(Tally.PAUSE));
    release.run(
        today,
        "submit",
        "--jar",
        jar,
        "--jobName=tally",
        "--label=killed",
        "--detach",
        WIDTHS,
        CHECKPOINTS);
    killHalfway(release.run(today, "jobs", "--json"));

    assertSameAnswer("jobs", "--json");
    assertSameAnswer("metrics", "--job", "tally", "--json");
    today.run("resume", "--job", "tally", "--detach").succeeded();
    assertFinished("killed");
  }

  @Test
  void theStateOfItsKilledJobGoesIntoASavepointAndIntoAnUpdate() throws IOException {
    Files.createFile(today.path(Tally.PAUSE));
    release.run(
        today,
        "submit",
        "--jar",
        jar,
        "--jobName=tally",
        "--label=old",
        "--detach",
        WIDTHS,
        CHECKPOINTS);
    killHalfway(release.run(today, "jobs", "--json"));
    today.run("resume", "--job", "tally", "--parallelWidths=1").refused("streams-beam update");
    today.run("savepoint", "--job", "tally", "-o", "saved").succeeded();

    today
        .run(
            "update",
            "--job",
            "tally",
            "--jar",
            jar,
            "--label=old",
            "--parallelWidths=3",
            CHECKPOINTS)
        .succeeded();
    assertThat(today.lines("out/sums")).containsExactlyInAnyOrderElementsOf(sums("old"));

    release.run(today, "bundle", "--jar", jar, "-o", "old.sab");
    today.run("submit", "old.sab", "--from-savepoint", "saved").refused("Build it again");
  }

  @Test
  void itsRunningJobIsUpdated() throws IOException {
    Files.createFile(today.path(Tally.PAUSE));
    release.run(
        today,
        "submit",
        "--jar",
        jar,
        "--jobName=tally",
        "--label=live",
        "--detach",
        WIDTHS,
        "--checkpointMillis=3600000");
    await().atMost(Started.PATIENCE).until(() -> Files.exists(today.path(Tally.HALFWAY)));
    Files.createFile(today.path(Tally.EXPIRED));

    Outcome update =
        today.run("update", "--job", "tally", "--jar", jar, "--label=live", "--detach").succeeded();
    assertThat(update.err()).contains("its update takes none");
    Files.delete(today.path(Tally.PAUSE));

    today.run("wait", "--job", "tally").succeeded();
    assertThat(today.lines("out/sums")).containsExactlyInAnyOrderElementsOf(sums("live"));
  }

  /** Kills the only job once a checkpoint holds the first half, and lets a resume read the rest. */
  private void killHalfway(Outcome jobs) throws IOException {
    JsonObject job = onlyJob(jobs);
    ProcessHandle process = ProcessHandle.of(job.get("pid").getAsLong()).orElseThrow();
    Path checkpoints = Path.of(job.get("folder").getAsString(), "checkpoints");
    var whileAlive = await().atMost(Started.PATIENCE).failFast(() -> !process.isAlive());
    whileAlive.until(() -> Files.exists(today.path(Tally.HALFWAY)));
    // The next checkpoint may have begun already.
    long sufficient = latest(checkpoints) + 2;
    whileAlive.until(() -> latest(checkpoints) >= sufficient);

    process.destroyForcibly();
    await().atMost(Started.PATIENCE).until(() -> !state().equals("RUNNING"));
    assertThat(state()).isEqualTo("FAILED");
    Files.move(today.path(Tally.PAUSE), today.path(Tally.EXPIRED));
  }

  private static long latest(Path checkpoints) {
    String[] names = checkpoints.toFile().list((parent, name) -> name.startsWith("checkpoint-"));
    return Stream.of(names == null ? new String[0] : names)
        .mapToLong(name -> Long.parseLong(name.substring("checkpoint-".length())))
        .max()
        .orElse(0);
  }

  private String state() {
    return onlyJob(today.run("jobs", "--json").succeeded()).get("state").getAsString();
  }

  private static JsonObject onlyJob(Outcome jobs) {
    assertThat(jobs.json().getAsJsonArray()).hasSize(1);
    return jobs.json().getAsJsonArray().get(0).getAsJsonObject();
  }

  private void assertFinished(String label) throws IOException {
    today.run("wait", "--job", "tally").succeeded();
    assertThat(today.lines("out/sums")).containsExactlyInAnyOrderElementsOf(sums(label));
    assertThat(today.run("logs", "--job", "tally").succeeded().out())
        .containsOnlyOnce("Read 0")
        .containsOnlyOnce("Read " + (Tally.COUNT - 1));
    Outcome booked = today.run("metrics", "--job", "tally", "--name", "booked", "--json");
    assertThat(leaves(booked.succeeded())).containsEntry("/metrics/0/value", "" + Tally.COUNT);
  }

  private static List<String> sums(String label) {
    List<String> lines = new ArrayList<>();
    for (int start = 0; start < Tally.COUNT; start += Tally.PERIOD) {
      long[] sums = new long[Tally.KEYS];
      LongStream.range(start, Math.min(start + Tally.PERIOD, Tally.COUNT))
          .forEach(n -> sums[(int) (n % Tally.KEYS)] += n);
      for (int key = 0; key < Tally.KEYS; key++) {
        for (String kind : List.of("string", "row", "pojo")) {
          lines.add(label + " " + kind + " " + key + " " + sums[key]);
        }
      }
    }
    return lines;
  }

  /** Today's JSON has all that the release's has, and may have more. */
  private void assertSameAnswer(Object... command) {
    Map<String, String> released = leaves(release.run(today, command));

    assertThat(released).isNotEmpty();
    assertThat(leaves(today.run(command).succeeded())).containsAllEntriesOf(released);
  }

  private static Map<String, String> leaves(Outcome outcome) {
    Map<String, String> leaves = new TreeMap<>();
    collect("", outcome.json(), leaves);
    return leaves;
  }

  private static void collect(String path, JsonElement json, Map<String, String> leaves) {
    if (json.isJsonObject()) {
      json.getAsJsonObject().asMap().forEach((name, in) -> collect(path + "/" + name, in, leaves));
    } else if (json.isJsonArray()) {
      for (int i = 0; i < json.getAsJsonArray().size(); i++) {
        collect(path + "/" + i, json.getAsJsonArray().get(i), leaves);
      }
    } else {
      leaves.put(path, json.toString());
    }
  }
}
