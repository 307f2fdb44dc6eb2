package io.streamsbeam.context.flink.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.context.JobFailure;
import org.junit.jupiter.api.Test;

class FlinkFailureTest {
  @Test
  void userCodeIsShownWithItsStepAndOwnFrames() {
    JobFailure failure =
        FlinkFailure.of(
            "Source: Read -> Parse/ParMultiDo(Parse) -> Map/ParMultiDo(Anonymous) (1/2)",
            """
            org.apache.flink.runtime.JobException: Recovery is suppressed
            \tat org.apache.flink.runtime.Scheduler.fail(Scheduler.java:1)
            Caused by: org.apache.beam.sdk.util.UserCodeException: java.lang.Error: two
            lines
            \tat my.App$1$DoFnInvoker$0a.invokeProcessElement(Unknown Source)
            Caused by: java.lang.Error: two
            lines
            \tat my.App$Parse.process(App.java:7)
            \tat my.App$Parse$DoFnInvoker$0b.invokeProcessElement(Unknown Source)
            \tat org.apache.beam.runners.core.SimpleDoFnRunner.process(SimpleDoFnRunner.java:1)
            """);

    assertThat(failure)
        .isEqualTo(
            new JobFailure(
                "Parse",
                "java.lang.Error: two\nlines",
                "java.lang.Error: two\nlines\n\tat my.App$Parse.process(App.java:7)",
                null));
  }

  @Test
  void ourOwnMessageStandsAlone() {
    JobFailure failure =
        FlinkFailure.of(
            "[1]Parse (1/1)",
            """
            org.apache.flink.runtime.JobException: The failure is not recoverable
            Caused by: io.streamsbeam.sdk.StreamsException: Docker cannot run 'x'.
            \tat io.streamsbeam.sdk.StreamsException.service(StreamsException.java:1)
            Caused by: java.io.IOException: status 125
            """);

    assertThat(failure).isEqualTo(new JobFailure(null, "Docker cannot run 'x'.", "", null));
  }
}
