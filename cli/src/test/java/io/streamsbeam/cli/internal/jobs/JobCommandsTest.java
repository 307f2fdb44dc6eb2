package io.streamsbeam.cli.internal.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.cli.internal.ToolRun;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.store.internal.JobClaim;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobFolders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs on job folders as format version 1 stored them. Those samples must never be changed. */
class JobCommandsTest {
  @TempDir Path home;

  @BeforeEach
  void copySamples() throws Exception {
    Path samples = Path.of(getClass().getResource("/home-format-1").toURI());
    try (Stream<Path> files = Files.walk(samples)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        AtomicFile.copy(file, home.resolve(samples.relativize(file)));
      }
    }
  }

  @Test
  void jobsShowsAKilledJobAsFailedAndAnUnreachableOneAsUnknown() {
    ToolRun run = run("jobs");

    assertThat(run.out().lines().skip(1))
        .satisfiesExactly(
            line -> assertThat(line).matches("500001 +sensors +DONE +LOCAL .* 1m30s"),
            line -> assertThat(line).matches("500002 +orders +FAILED .*"),
            line -> assertThat(line).matches("500003 +orders +FAILED .*"),
            line -> assertThat(line).matches("17 +far +UNKNOWN +ELSEWHERE .*"));
    assertThat(run.err()).contains("'17' is unknown");
    assertThat(run.status()).isZero();
  }

  @Test
  void jobsAsJsonTellsWhatCanBeResumed() throws IOException {
    makeResumable();

    JsonObject job =
        json(run("jobs", "--json", "--contextType=local"))
            .getAsJsonArray()
            .get(1)
            .getAsJsonObject();

    assertThat(job.get("id").getAsString()).isEqualTo("500002");
    assertThat(job.get("attempt").getAsInt()).isEqualTo(2);
    assertThat(job.get("resumable").getAsBoolean()).isTrue();
    assertThat(job.get("pid").isJsonNull()).isTrue();
  }

  @Test
  void aJobOfTheFirstReleaseHasAStatusButNothingToLookInto() {
    assertThat(run("status", "--job", "500002").out())
        .contains("FAILED", "Attempt       2", "Last failure", "No report");
    assertThat(run("profile", "--job", "500001").out()).contains("no times");
    assertThat(
            run("profile", "--job", "500001", "--flame-graph", home.resolve("f.html").toString())
                .err())
        .contains("--recordFlameGraph");
    assertThat(home.resolve("f.html")).doesNotExist();
    assertThat(run("sample", "--job", "500001", "--step", "Read").err()).contains("is DONE");
    assertThat(run("sample", "--job", "500001", "--step", "Read", "--count", "101").err())
        .contains("1 to 100");
    assertThat(run("sample", "--job", "500001", "--step", "Read", "--timeout", "2m").err())
        .contains("1 to 60 seconds");
  }

  @Test
  void aFailureIsStillToldAfterAResume() throws IOException {
    makeResumable();
    JobFolder job = new JobFolders(home).find("500002").orElseThrow();
    String message = job.status().failure().message();

    try (JobClaim claim = JobClaim.toResume(job)) {
      JsonObject status =
          json(run("status", "--job", claim.job().id(), "--json")).getAsJsonObject();

      assertThat(status.get("attempt").getAsInt()).isEqualTo(3);
      assertThat(status.get("failure").isJsonNull()).isTrue();
      assertThat(status.getAsJsonObject("lastFailure").get("message").getAsString())
          .isEqualTo(message);
    }
  }

  @Test
  void theStoredPlanOpens() {
    assertThat(new JobFolders(home).find("500001").orElseThrow().plan().orElseThrow().steps())
        .map(Step::name, Step::width)
        .containsExactly(tuple("Read", 1), tuple("Device_3/Map", 2));
  }

  @Test
  void theTableHasEachUserMetricOnOneLineAndSystemMetricsByStep() {
    assertThat(run("metrics", "--job", "sensors").out())
        .containsPattern("Device_3/Map +Sample::bad.total +1234567\n")
        .containsPattern("Sample::good +count=4 sum=10 min=1 max=4 mean=2.5\n")
        .containsPattern("nTuplesProcessed.*\n- +1234571 .* end +Device_3/Map\n");
  }

  @ParameterizedTest
  @CsvSource({
    "--step=Map,bad.total good nTuplesProcessed outputWatermark",
    "--namespace=com.ibm.streams,nTuplesProcessed outputWatermark",
    "--name=Other::level,level",
    "--name=good,good"
  })
  void filtersSelectMetrics(String filter, String names) {
    JsonObject json =
        json(run("metrics", "--job=500001", "--format=JSON", "--watch", filter)).getAsJsonObject();

    assertThat(json.getAsJsonArray("metrics"))
        .map(metric -> metric.getAsJsonObject().get("name").getAsString())
        .containsExactly(names.split(" "));
  }

  @Test
  void logsReadsAcrossRotatedFiles() {
    assertThat(run("logs", "--job", "sensors", "--follow").out())
        .isEqualTo("first \"line\"\nsecond line\n");
    assertThat(run("logs", "--job", "sensors", "--json").out().lines())
        .map(line -> JsonParser.parseString(line).getAsJsonObject().get("line").getAsString())
        .containsExactly("first \"line\"", "second line");
  }

  @Test
  void waitExitsByTheJobsEndAndShowsAFailure() {
    ToolRun failed = run("wait", "--job", "500003");

    assertThat(run("wait", "--job", "sensors", "--timeout", "5m").status()).isZero();
    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.err()).contains("'Parse'", "NumberFormatException", "Parse.java:12");
  }

  @Test
  void cancellingAJobThatHasEndedChangesNothing() {
    ToolRun run = run("cancel", "--job", "sensors", "--json");

    assertThat(json(run).getAsJsonObject().get("state").getAsString()).isEqualTo("DONE");
    assertThat(run.err()).contains("already ended");
  }

  @Test
  void pruneKeepsWhatIsRecentResumableOrUnknownUntilItIsNamed() throws IOException {
    makeResumable();

    assertThat(ids(run("prune", "--older-than", "36000d", "--json"))).isEmpty();
    assertThat(ids(run("prune", "--dry-run", "--all", "--json"))).hasSize(3);
    assertThat(ids(run("prune", "--json"))).containsExactly("500001", "500003");
    assertThat(ids(run("jobs", "--json"))).containsExactly("500002", "17");
    assertThat(ids(run("prune", "--job", "far", "--json"))).containsExactly("17");
    assertThat(ids(run("prune", "--all", "--json"))).containsExactly("500002");
    assertThat(ids(run("jobs", "--json"))).isEmpty();
  }

  @Test
  void aNameThatOnlyEndedJobsHaveMeansTheNewest() {
    assertThat(
            json(run("cancel", "--job", "orders", "--json"))
                .getAsJsonObject()
                .get("id")
                .getAsString())
        .isEqualTo("500003");
  }

  @Test
  void pruneRemovesDamagedFoldersAndSparesTheirCheckpointsUntilAsked() throws IOException {
    Files.writeString(home.resolve("jobs/500001/job.json"), "{");
    Files.writeString(home.resolve("jobs/500002/state.json"), "");
    Files.createFile(
        Files.createDirectory(home.resolve("jobs/500002/checkpoints")).resolve("checkpoint-1"));
    Files.writeString(home.resolve("jobs/500003/job.json"), "{\"formatVersion\":2}");

    assertThat(ids(run("prune", "--json"))).containsExactly("500001");
    assertThat(ids(run("prune", "--job", "500002", "--json"))).containsExactly("500002");
    assertThat(ids(run("prune", "--all", "--json"))).isEmpty();
    assertThat(home.resolve("jobs").toFile().list()).containsExactly("500003");
  }

  @Test
  void aNewerFormatIsRefusedByNameAndHidesNoOtherJob() throws IOException {
    Files.writeString(home.resolve("jobs/500001/job.json"), "{\"formatVersion\":2}");

    assertThat(run("logs", "--job", "500001").err()).contains("job.json", "format version 2");
    assertThat(ids(run("jobs", "--json"))).containsExactly("500002", "500003", "17");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "logs --job sensor|.*'sensor'. Did you mean sensors.*",
        "wait --job sensors --timeout soon|.*--timeout cannot be 'soon'.*",
        "metrics --job sensors --format xml|.*--format cannot be 'xml'.*",
        "metrics --job sensors --format table --json|.*exclude each other.*",
        "jobs --contextTyp=LOCAL|(?s).*contextType.*",
        "resume --job sensors|.*nothing to resume.*",
        "resume --job 500003|.*--checkpointMillis.*",
        "resume --job 500002 --bundleSize=2|.*cannot take --bundleSize.*--swiftPassword.*update.*",
        "resume --job 500002 --parallelWidths=many|.*--parallelWidths.*many.*",
        "resume --job 500002 --traceRuntime=LOUD|.*--traceRuntime.*LOUD.*",
        "savepoint --job sensors -o .|.*exists. Name a new or empty folder.",
        "savepoint --job sensors -o unwritten|.*has no checkpoint.*",
        "resume --job 500002 --jvmOptions=4g|.*'4g', which is no JVM option.*",
        "resume --job far|.*went to ELSEWHERE.*"
      })
  void badInputIsRefusedWithItsValue(String command, String message) {
    ToolRun run = run((command + (command.startsWith("resume") ? " --detach" : "")).split(" "));

    assertThat(run.err().strip()).matches(message);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
  }

  @Test
  void resumingFromADamagedBundleSaysSo() throws IOException {
    makeResumable();

    ToolRun run = run("resume", "500002", "--detach", "--jvmOptions=-ea");

    assertThat(run.err()).contains("job.sab", "cut short").doesNotContain("--jvmOptions");
    assertThat(run.status()).isEqualTo(2);
  }

  private void makeResumable() throws IOException {
    Files.createFile(home.resolve("jobs/500002/job.sab"));
  }

  private ToolRun run(String... arguments) {
    return ToolRun.of(Map.of("STREAMS_BEAM_HOME", home.toString()), arguments);
  }

  private static JsonElement json(ToolRun run) {
    assertThat(run.status()).as(run.err()).isZero();
    return JsonParser.parseString(run.out());
  }

  private static List<String> ids(ToolRun run) {
    return Members.list(json(run), job -> Members.text(job.getAsJsonObject(), "id"));
  }
}
