package io.streamsbeam.tests.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.JsonObject;
import com.sun.tools.attach.VirtualMachine;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import javax.management.MBeanServerConnection;
import javax.management.ObjectName;
import javax.management.remote.JMXConnector;
import javax.management.remote.JMXConnectorFactory;
import javax.management.remote.JMXServiceURL;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One streaming job through its whole life, since each of its starts takes seconds. */
class DetachedJobIT {
  private static final String SECRET = "--swiftPassword=hunter2-hunter2";

  @TempDir Path folder;
  private Product product;

  @BeforeEach
  void install() {
    product = new Product(folder);
  }

  @AfterEach
  void endProcesses() {
    product.close();
  }

  @Test
  void aDetachedJobIsWatchedKilledResumedDrainedAndRemoved() throws Exception {
    String id = submit();
    Started follower = product.start("logs", "--job", "clock", "--follow");
    follower.awaitOutput("tick 20 in sky blue");
    assertThat(ticksThroughJmx()).isPositive();
    product.run("wait", "--job", id, "--timeout", "10ms").exitedWith(4);
    product.run("resume", "--job", id, SECRET).refused("already running");

    ProcessHandle.of(job().get("pid").getAsLong()).orElseThrow().destroyForcibly();
    assertThat(follower.finish().succeeded().out()).doesNotContain("main speaks");
    assertThat(job().get("state").getAsString()).isEqualTo("FAILED");
    assertThat(product.startProgram("grep", "-r", "hunter2", product.home()).finish().status())
        .isEqualTo(1);

    product.run("resume", "--job", id).refused("--swiftPassword");
    Started resumed = product.start("resume", "--job", id, SECRET).awaitOutput("tick ");
    Outcome terminated = resumed.signal("TERM").finish();
    assertThat(job().get("state").getAsString()).isEqualTo("CANCELLED");

    product.run("resume", "--job", id, SECRET, "--detach").succeeded();
    long next = ticks(terminated.out()).max().orElseThrow() + 1;
    await().atMost(Started.PATIENCE).until(() -> log().contains("tick " + next + " "));
    Outcome drained = product.run("cancel", "--job", id, "--drain", "--json").succeeded();
    assertThat(drained.json().getAsJsonObject().get("state").getAsString()).isEqualTo("DONE");
    // SIGTERM took a last checkpoint, so no tick came twice after it, and none counts twice.
    String log = log();
    assertThat(ticks(log.substring(log.lastIndexOf("resumes"))).min()).hasValue(next);
    assertThat(product.run("metrics", "--job", id).succeeded().out())
        .containsPattern("ticker::ticks +" + (ticks(log).max().orElseThrow() + 1) + "\n");

    product.run("prune").succeeded();
    assertThat(product.run("jobs", "--json").json().getAsJsonArray()).isEmpty();
  }

  private String submit() throws IOException {
    Outcome submitted =
        product.run(
            "submit",
            "--jar",
            AppJar.of(Ticker.class).writeTo(product.path("app.jar")),
            "--detach",
            "--jobName=clock",
            "--checkpointMillis=500",
            "--jvmOptions=-Xmx256m '-Dcolour=sky blue'",
            SECRET);
    assertThat(submitted.succeeded().out()).matches("\\d+\n");
    assertThat(submitted.err()).contains("main speaks").doesNotContain("tick ");
    Files.delete(product.path("app.jar"));
    return submitted.out().strip();
  }

  private JsonObject job() {
    return product.run("jobs", "--json").json().getAsJsonArray().get(0).getAsJsonObject();
  }

  private String log() {
    return product.run("logs", "--job", "clock").succeeded().out();
  }

  private static LongStream ticks(String output) {
    return Pattern.compile("tick (\\d+) ")
        .matcher(output)
        .results()
        .mapToLong(tick -> Long.parseLong(tick.group(1)));
  }

  @SuppressWarnings("BanJNDI") // The address comes from the job that this test has started.
  private long ticksThroughJmx() throws Exception {
    VirtualMachine jvm = VirtualMachine.attach(job().get("pid").getAsString());
    JMXServiceURL url = new JMXServiceURL(jvm.startLocalManagementAgent());
    jvm.detach();
    try (JMXConnector connector = JMXConnectorFactory.connect(url)) {
      MBeanServerConnection server = connector.getMBeanServerConnection();
      ObjectName pattern = new ObjectName("io.streamsbeam:jobName=\"clock\",step=\"Tick*\",*");
      return await()
          .atMost(Started.PATIENCE)
          .ignoreExceptions()
          .until(
              () ->
                  (Long)
                      server.getAttribute(
                          server.queryNames(pattern, null).iterator().next(), "ticker::ticks"),
              Objects::nonNull);
    }
  }
}
