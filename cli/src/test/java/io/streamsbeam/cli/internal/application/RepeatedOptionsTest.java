package io.streamsbeam.cli.internal.application;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class RepeatedOptionsTest {
  private static void check(String... arguments) {
    new RawOptions(List.of(arguments)).refuseRepeatedTexts();
  }

  @Test
  void jsonThatTheShellSplitGetsAdviceWithoutItsSecret() {
    assertThatThrownBy(
            () -> check("--vcapServices={s:[name:a]}", "--vcapServices={s:[apikey:s3cret]}"))
        .hasMessageContaining("put it in single quotes: --vcapServices='{")
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void aRepeatedPasswordIsNamedButNotShown() {
    assertThatThrownBy(() -> check("--userPassword=one", "--userPassword=other"))
        .hasMessage("--userPassword is given twice. Keep one of the two.");
  }

  @Test
  void listsAndTheApplicationsOptionsMayRepeat() {
    assertThatCode(() -> check("--input=a", "--input=b", "--filesToStage=a", "--filesToStage=b"))
        .doesNotThrowAnyException();
  }
}
