package io.streamsbeam.cli.internal.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class WithDepsTest {
  @Test
  void splitsAtCommasAndSpacesButNotWithinARange() {
    assertThat(WithDeps.words(List.of(" kafka, a:b:[1.0,2.0),", "csv\u00a0kafka")))
        .containsExactly("kafka", "a:b:[1.0,2.0)", "csv");
  }
}
