package io.streamsbeam.cli.internal.application;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.sdk.StreamsException;
import java.util.List;
import org.junit.jupiter.api.Test;

class FaultsTest {
  private final Faults faults = new Faults("2.40.0", List.of("--detach"));

  @Test
  void aLinkageErrorNamesBothVersionsOfBeam() {
    StreamsException told =
        faults.explain(new RuntimeException(new NoSuchMethodError("DoFn.gone()")));

    assertThat(told.kind()).isEqualTo(StreamsException.Kind.INPUT);
    assertThat(told).hasMessageContainingAll("DoFn.gone()", "2.40.0", "2.77.0");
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

    assertThat(faults.explain(thrown))
        .hasMessageContainingAll("gs://", "--jarsToStage", "google-cloud-platform-core");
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
