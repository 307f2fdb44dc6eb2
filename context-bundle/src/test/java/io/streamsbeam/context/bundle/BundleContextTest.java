package io.streamsbeam.context.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.bundle.internal.Overlay;
import io.streamsbeam.context.bundle.operator.HostNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Impulse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BundleContextTest {
  @TempDir Path folder;

  private PipelineResult bundleTo(Path place) {
    Pipeline pipeline =
        Pipeline.create(
            PipelineOptionsFactory.fromArgs(
                    "--runner=StreamsRunner",
                    "--contextType=bundle",
                    "--appName=Counts",
                    "--jobName=nightly",
                    "--bundleFile=" + place)
                .create());
    pipeline.apply(Impulse.create());
    return pipeline.run();
  }

  @Test
  void writesTheBundleAndItsOverlayAndIsDoneAtOnce() {
    assertThat(bundleTo(folder).waitUntilFinish()).isEqualTo(PipelineResult.State.DONE);

    assertThat(folder.toFile().list()).containsOnly("Counts.sab", "Counts_JobConfig.json");
    assertThat(BundleFile.open(folder.resolve("Counts.sab")).verify().manifest().jobName())
        .isEqualTo("nightly");
    assertThat(Overlay.read(folder.resolve("Counts_JobConfig.json")).jobName())
        .isEqualTo("nightly");
    assertThat(folder.resolve("Counts_JobConfig.json")).content().contains("channelIsolation");
  }

  @Test
  void sparesAFileThatIsNoBundle() throws IOException {
    Path jar = Files.writeString(folder.resolve("app.jar"), "precious");

    assertThatThrownBy(() -> bundleTo(jar))
        .hasMessageContaining("app.jar' exists, and is no bundle");
    assertThat(jar).hasContent("precious");
  }

  @Test
  void theOperatorAndTheInstanceAgreeOnTheParameterForJava() {
    assertThat(HostNames.JAVA).isEqualTo(Overlay.HOST_JAVA);
  }
}
