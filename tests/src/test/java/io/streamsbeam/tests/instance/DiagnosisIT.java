package io.streamsbeam.tests.instance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.JsonObject;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An operator finds the slow step and the bad record, as docs/monitoring.md says. */
final class DiagnosisIT {
  @TempDir Path folder;
  private Product product;
  private Path jar;

  @BeforeEach
  void install() throws IOException {
    product = new Product(folder);
    jar = AppJar.of(Troubled.class).writeTo(folder.resolve("troubled.jar"));
  }

  @AfterEach
  void endProcesses() {
    product.close();
  }

  /** The client has a state folder of its own, so it learns everything through the instance. */
  @Test
  void theSlowStepIsFoundThroughTheInstance() throws Exception {
    RunningInstance instance = RunningInstance.start(product);
    Product client = product.with("STREAMS_BEAM_HOME", folder.resolve("client-home"));
    String id =
        client
            .run(
                "submit",
                "--jar",
                jar,
                "--detach",
                "--contextType=DISTRIBUTED",
                "--restUrl=" + instance.field("restUrl"),
                "--userName=" + instance.field("userName"),
                "--userPassword=" + instance.field("userPasswordFile"))
            .succeeded()
            .out()
            .strip();
    await()
        .atMost(Started.PATIENCE)
        .until(
            () ->
                instance
                    .job(id, "/streamsbeam/health")
                    .toString()
                    .contains("\"slowestStep\":\"Lookup\""));

    assertThat(client.run("sample", "--job", id, "--step", "Name", "--count", 2).succeeded().out())
        .matches("TIMESTAMP +WINDOW +ELEMENT\n(\\S+Z +global +KV\\{<order>\\\\n\\d+, \\d+}\n){2}");
    client
        .run("sample", "--job", id, "--step", "Map")
        .refused("Several steps", "'Name/Map'", "'Price/Map'");
    assertThat(
            client
                .run("profile", "--job", id, "--flame-graph", "flame.html", "--duration", "1s")
                .succeeded()
                .out())
        .containsPattern("STEP\n.* Lookup\n");
    assertThat(folder.resolve("flame.html")).content().contains("<h2>Lookup ", "Thread.sleep");
    assertThat(client.run("status", "--job", id).succeeded().out())
        .containsPattern("Slowest step +Lookup: .* mostly waiting")
        .containsPattern("Watermark .*, held by Orders")
        .containsPattern("\\d k?B .* Orders");
    assertThat(instance.get(URI.create(instance.jobsUrl()).resolve("/metrics").toString()))
        .containsPattern("streams_beam_slowest\\{.*step=\"Lookup\"} 1");
  }

  @Test
  void theBadRecordAndTheProfileOutliveTheJob() {
    Outcome run =
        product.run(
            "submit", "--jar", jar, "--jobName=orders", "--badOrder=100", "--recordFlameGraph");

    assertThat(run.exitedWith(1).err())
        .contains(
            "'Price/Map'",
            "\nElement: KV{<order>\\n100, 100}\nKey: <order>\\n100\nWindow: global\n");
    JsonObject status =
        product.run("status", "--job", "orders", "--json").succeeded().json().getAsJsonObject();
    assertThat(status.getAsJsonObject("lastFailure").get("message").getAsString())
        .contains("Element: KV{");
    assertThat(status.getAsJsonObject("vitals").get("slowestStep").getAsString())
        .isEqualTo("Lookup");
    product.run("profile", "--job", "orders", "--flame-graph", "flame.html").succeeded();
    assertThat(folder.resolve("flame.html")).content().contains("(orders)</title>");
  }
}
