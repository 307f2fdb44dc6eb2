package io.streamsbeam.store.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FailuresTest {
  @Test
  void aFailureNamesTheStepAndShowsTheExceptionOnce() {
    JobFailure failure =
        new JobFailure(
            "Parse",
            "java.lang.Error: boom\nAdvice.",
            "java.lang.Error: boom\n\tat App.run(App.java:3)\n",
            null);

    assertThat(
            Failures.describe(
                new JobStatus("7", "a", "LOCAL", JobState.FAILED, Instant.EPOCH, null, failure)))
        .isEqualTo(
            "Job 7 (a) failed in step 'Parse': java.lang.Error: boom\n\tat App.run(App.java:3)\nAdvice.");
  }

  @ParameterizedTest
  @CsvSource({
    "Java heap space,--jvmOptions=-Xmx",
    "GC overhead limit exceeded,--jvmOptions=-Xmx",
    "Metaspace,-XX:MaxMetaspaceSize",
    "Cannot reserve 10 bytes of direct buffer memory,-XX:MaxDirectMemorySize",
    "unable to create native thread,--parallelWidths"
  })
  void lackOfMemorySaysWhatToSet(String error, String advice) {
    assertThat(messageFor(new OutOfMemoryError(error))).contains(advice);
  }

  @Test
  void aFullDiskSaysWhatToSet() {
    assertThat(messageFor(new IOException("No space left on device")))
        .contains("STREAMS_BEAM_HOME");
  }

  @Test
  void otherFailuresGetNoAdvice() {
    assertThat(messageFor(new IOException("Connection reset"))).hasLineCount(1);
  }

  private static String messageFor(Throwable cause) {
    return Failures.forUser(Failures.of(new RuntimeException("wrapped", cause))).message();
  }
}
