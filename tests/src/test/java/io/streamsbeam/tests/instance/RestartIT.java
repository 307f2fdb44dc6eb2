package io.streamsbeam.tests.instance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What outlives what: a job its instance, and a checkpointed job its process. */
class RestartIT {
  @TempDir Path folder;
  private Product product;
  private RunningInstance instance;

  @BeforeEach
  void open() {
    product = new Product(folder);
  }

  @AfterEach
  void close() {
    product.close();
  }

  private ProcessHandle awaitLaunch(String id, int count) throws Exception {
    await()
        .atMost(Started.PATIENCE)
        .until(
            () ->
                instance.job(id, "/pes/0").get("launchCount").getAsInt() == count
                    && instance.state(id).equals("RUNNING"));
    return ProcessHandle.of(instance.job(id, "/pes/0").get("processId").getAsLong()).orElseThrow();
  }

  private long barrels(String id) throws Exception {
    Matcher sample =
        Pattern.compile("job_id=\"" + id + "\".*name=\"barrels\".*} (\\d+)")
            .matcher(instance.get(instance.field("metricsUrl")));
    return sample.find() ? Long.parseLong(sample.group(1)) : 0;
  }

  @Test
  void aCheckpointedJobOutlivesItsInstanceAndARebootUntilItsRestartsAreUsedUp() throws Exception {
    instance = RunningInstance.start(product, "--restarts", 2);
    String id = instance.submit("--checkpointMillis=100", "--topicPassword=hush-hush");
    ProcessHandle first = awaitLaunch(id, 1);
    await().atMost(Started.PATIENCE).until(() -> barrels(id) > 50);
    Path secrets = product.home().resolve("jobs/" + id + "/secrets.json");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(secrets)))
        .isEqualTo("rw-------");

    product.run("instance", "stop").succeeded();
    product.run("instance", "status").exitedWith(3);
    instance = RunningInstance.start(product, "--restarts", 2);
    assertThat(awaitLaunch(id, 1)).isEqualTo(first);

    // A reboot ends both at once.
    ProcessHandle.of(instance.report().get("pid").getAsLong()).orElseThrow().destroyForcibly();
    first.destroyForcibly();
    instance = RunningInstance.start(product, "--restarts", 2);
    ProcessHandle second = awaitLaunch(id, 2);

    // As a shutdown ends it. The job comes back, since nobody cancelled it.
    second.destroy();
    JobFolder local = new JobFolders(product.home()).find(id).orElseThrow();
    await()
        .atMost(Started.PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .failFast(() -> local.status().state().isTerminal())
        .until(() -> local.attempt() == 3);
    ProcessHandle third = awaitLaunch(id, 3);
    long before = barrels(id);
    await().atMost(Started.PATIENCE).until(() -> barrels(id) > before);
    assertThat(instance.get(instance.jobsUrl() + "/" + id + "/streamsbeam/log"))
        .containsOnlyOnce("first barrel")
        .doesNotContain("hush-hush");

    third.destroyForcibly();
    await().atMost(Started.PATIENCE).until(() -> instance.state(id).equals("FAILED"));
    await().atMost(Started.PATIENCE).until(() -> !Files.exists(secrets));
    assertThat(product.home().resolve("instance/instance.log"))
        .content()
        .contains("Restart 1 comes in 1 s", "Restart 2 comes in 2 s", "no restart left")
        .doesNotContain("hush-hush", instance.field("userPassword"));
  }

  @Test
  void aJobThatIsCancelledBetweenItsDeathAndItsRestartStaysCancelled() throws Exception {
    instance = RunningInstance.start(product);
    String id = instance.submit("--checkpointMillis=100");

    awaitLaunch(id, 1).destroyForcibly();
    instance.send(HttpRequest.newBuilder(URI.create(instance.jobsUrl() + "/" + id)).DELETE());

    await().atMost(Started.PATIENCE).until(() -> instance.state(id).equals("CANCELLED"));
    assertThat(product.run("instance", "status").succeeded().out())
        .contains("--restUrl=" + instance.field("restUrl"))
        .doesNotContain(instance.field("userPassword"));
    product.run("instance", "start", "--detach").refused("already running");
    assertThat(instance.state(id)).isEqualTo("CANCELLED");
  }
}
