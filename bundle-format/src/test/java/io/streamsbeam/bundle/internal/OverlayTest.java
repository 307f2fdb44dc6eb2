package io.streamsbeam.bundle.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.base.internal.TraceLevel;
import io.streamsbeam.base.kit.Fuzz;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OverlayTest {
  private static final String VALID =
      """
      {"jobConfigOverlays": [{
        "jobConfig": {"jobName": "j", "jobGroup": "g", "tracing": " Debug",
          "submissionParameters": [{"name": "k", "value": "a=b,c"}, {"name": "n", "value": 5}]},
        "deploymentConfig": {"fusionScheme": "legacy"}}]}
      """;

  @Test
  void readsOursAndPassesTheRestOn(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("o.json"), VALID.replace("\n", "\r\n"), StandardCharsets.UTF_16);
    Overlay overlay = Overlay.read(file);

    assertThat(overlay.jobName()).isEqualTo("j");
    assertThat(overlay.tracing()).isEqualTo(TraceLevel.DEBUG);
    assertThat(overlay.parameters()).isEqualTo(Map.of("k", "a=b,c", "n", "5"));
    assertThat(overlay.toJson("other", TraceLevel.WARN, Map.of()))
        .contains("\"other\"", "\"warn\"", "jobGroup", "legacy")
        .doesNotContain("a=b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "jobName|JobName|Did you mean jobName?",
        "\"n\"|\"k\"|repeats the parameter 'k'",
        "Debug|loud|tracing cannot be 'loud'",
        "jobConfigOverlays|overlays|must hold one overlay",
        "\"value\": 5|\"x\": 5|needs a \"name\" and a \"value\""
      })
  void refusesByName(String right, String wrong, String message) {
    assertThatThrownBy(() -> Overlay.parse(VALID.replace(right, wrong)))
        .hasMessageContaining(message);
  }

  @Test
  void anyJsonParsesOrGetsOurMessage() {
    Fuzz.json(Overlay::parse, VALID);
  }
}
