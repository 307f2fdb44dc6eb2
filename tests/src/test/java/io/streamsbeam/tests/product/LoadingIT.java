package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.product.apps.ClassOrigins;
import io.streamsbeam.tests.product.apps.Echo;
import io.streamsbeam.tests.product.apps.Library;
import io.streamsbeam.tests.product.apps.Plugin;
import io.streamsbeam.tests.product.apps.PluginUser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.beam.sdk.coders.CoderProviderRegistrar;
import org.apache.beam.sdk.harness.JvmInitializer;
import org.apache.beam.sdk.options.PipelineOptionsRegistrar;
import org.junit.jupiter.api.Test;

class LoadingIT extends ProductTest {
  @Test
  void mainGetsItsArgumentsUnchangedAndItsManifestsClassPath() throws IOException {
    write(new AppJar().classes(Library.class), "my lib/library.jar");
    Path jar =
        write(AppJar.of(Echo.class).attribute("Class-Path", "my%20lib/library.jar"), "a.jar");

    Outcome run =
        submit(
                jar,
                "--text=library",
                "--parallelWidths=2,Check=3",
                "--wait=30",
                "--",
                "@x",
                "a=b,c d")
            .succeeded();

    assertThat(run.out().lines())
        .containsExactly(
            "arguments [--text=library, --parallelWidths=2,Check=3, --wait=30, @x, a=b,c d, --runner=StreamsRunner]",
            "submitted");
    assertThat(run.err()).contains("LOCAL", "is done").doesNotContain("\u001b");
    assertThat(product.lines("out")).containsExactly("from the library");
  }

  @Test
  void servicesOfStagedJarsAreFoundAndLoggingReachesTheJobsLog() throws IOException {
    write(
        new AppJar()
            .classes(Plugin.class)
            .service(JvmInitializer.class, Plugin.class)
            .service(PipelineOptionsRegistrar.class, Plugin.class)
            .service(CoderProviderRegistrar.class, Plugin.class),
        "lib/plugin.jar");
    Path jar = write(AppJar.of(PluginUser.class), "a.jar");

    JsonObject job =
        submit(jar, "--jarsToStage=lib/*.jar", "--flavour=mint", "--json")
            .succeeded()
            .json()
            .getAsJsonObject();

    assertThat(product.lines("out")).containsExactly("mint 1");
    assertThat(job.get("state").getAsString()).isEqualTo("DONE");
    assertThat(product.run("logs", "--job", job.get("id").getAsString()).out())
        .contains("saw a token");
  }

  @Test
  void aFatJarOfAnOlderBeamRunsOnOursWithOneWarning() throws IOException {
    AppJar fat =
        AppJar.of(Echo.class)
            .contentsOf(JARS.resolve("beam-sdks-java-core.jar"))
            .contentsOf(JARS.resolve("beam-runners-direct-java.jar"));

    Outcome run = submit(write(fat, "fat.jar")).succeeded();

    assertThat(run.err().lines().filter(line -> line.startsWith("warning:")))
        .singleElement()
        .asString()
        .contains("2.62.0", "2.77.0");
    assertThat(product.lines("out")).containsExactly("hello");
  }

  @Test
  void theApplicationGetsItsOwnGsonHttpClientAndPicocli() throws IOException {
    List<String> names =
        List.of("com.google.gson.Gson", "org.apache.hc.core5.http.HttpHost", "picocli.CommandLine");
    AppJar fat =
        AppJar.of(ClassOrigins.class)
            .contentsOf(JARS.resolve("gson.jar"))
            .contentsOf(JARS.resolve("httpcore5.jar"))
            .contentsOf(JARS.resolve("picocli.jar"));

    Outcome run = submit(write(fat, "own.jar"), "--", names.get(0), names.get(1), names.get(2));

    assertThat(run.out().lines()).isEqualTo(names.stream().map(n -> n + " own.jar").toList());
    run.refused("ClassOrigins ended without running a pipeline on StreamsRunner");
  }

  @Test
  void aClassThatOnlyTheJobMissesPointsToJarsToStage() throws IOException {
    Outcome run = submit(write(AppJar.of(Echo.class), "a.jar"), "--text=library").exitedWith(1);

    assertThat(run.err()).contains(Library.class.getName(), "--jarsToStage");
  }

  @Test
  void helpListsTheApplicationsOwnOptions() throws IOException {
    Outcome run = submit(write(AppJar.of(Echo.class), "a.jar"), "--help=Options").succeeded();

    assertThat(run.out()).contains("--endless=<boolean>");
  }
}
