package io.streamsbeam.sdk.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.util.construction.PipelineOptionsTranslation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** These fail if Beam changes the text form of options, from which the checks are read. */
class EnforcementTest {
  @ParameterizedTest
  @CsvSource({
    "--jobName=none, false, false",
    "--enforceImmutability, true, false",
    "--enforceImmutability=false, false, false",
    "--enforceEncodability=true, false, true"
  })
  void seesWhatWasGivenAlsoAfterATripThroughJson(
      String argument, boolean immutability, boolean encodability) {
    PipelineOptions given = PipelineOptionsFactory.fromArgs(argument).create();
    PipelineOptions copy =
        PipelineOptionsTranslation.fromProto(PipelineOptionsTranslation.toProto(given));

    assertThat(Enforcement.of(given))
        .isEqualTo(Enforcement.of(copy))
        .isEqualTo(new Enforcement(immutability, encodability));
  }
}
