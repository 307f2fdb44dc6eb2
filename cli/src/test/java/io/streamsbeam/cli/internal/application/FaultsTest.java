package io.streamsbeam.cli.internal.application;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.ApplicationJars;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.util.SerializableUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FaultsTest {
  private final Faults faults = new Faults(null, List.of("--detach"));

  @Test
  void aLinkageErrorNamesBothVersionsOfBeam(@TempDir Path folder) throws IOException {
    Path jar = folder.resolve("fat.jar");
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new ZipEntry("org/apache/beam/sdk/sdk.properties"));
      out.write("version=2.40.0".getBytes(StandardCharsets.UTF_8));
    }
    StreamsException told =
        new Faults(ApplicationJars.of(List.of(jar), Map.of()), List.of())
            .explain(new RuntimeException(new NoSuchMethodError("DoFn.gone()")));

    assertThat(told.kind()).isEqualTo(StreamsException.Kind.INPUT);
    assertThat(told).hasMessageContainingAll("DoFn.gone()", "2.40.0", "2.77.0");
  }

  static final class Holding extends DoFn<String, String> {
    final Thread worker = Thread.currentThread();

    @ProcessElement
    public void process() {}
  }

  final class Inner extends DoFn<String, String> {
    @ProcessElement
    public void process() {
      var unused = faults.classProblem("");
    }
  }

  private static DoFn<String, String> capturing(Thread worker) {
    return new DoFn<String, String>() {
      @ProcessElement
      public void process() {
        worker.interrupt();
      }
    };
  }

  private String adviceFor(DoFn<String, String> function) {
    return faults
        .explain(
            org.assertj.core.api.Assertions.catchThrowable(
                () -> SerializableUtils.serializeToByteArray(function)))
        .getMessage();
  }

  @Test
  void whatCannotBeSerializedIsNamed() {
    assertThat(adviceFor(new Holding())).contains("The field 'worker' of", "transient");
    assertThat(adviceFor(capturing(Thread.currentThread())))
        .contains("captures the variable 'worker'");
    assertThat(adviceFor(new Inner())).contains("is an inner class", "static");
  }

  @Test
  void aClassThatFailedToInitializeIsNotCalledMissing() {
    assertThat(
            faults.classProblem("java.lang.NoClassDefFoundError: Could not initialize class a.B"))
        .isEmpty();
  }

  @Test
  void googleStorageSaysWhatToStage() {
    Throwable thrown =
        org.assertj.core.api.Assertions.catchThrowable(
            () -> org.apache.beam.sdk.io.FileSystems.matchNewResource("gs://a/b", false));

    assertThat(faults.explain(thrown)).hasMessageContainingAll("gs://", "--with-deps=gcs");
  }

  @Test
  void theApplicationsOwnExceptionKeepsItsFramesAndLosesOurs() {
    Exception thrown = new IllegalArgumentException("no such customer");
    thrown.setStackTrace(
        new StackTraceElement[] {
          new StackTraceElement("org.shop.App", "main", "App.java", 12),
          new StackTraceElement(MainRun.class.getName(), "runMain", "MainRun.java", 1)
        });

    StreamsException told = faults.explain(thrown);

    assertThat(told.kind()).isEqualTo(StreamsException.Kind.FAILED);
    assertThat(told).hasMessageEndingWith("no such customer\n\tat org.shop.App.main(App.java:12)");
  }
}
