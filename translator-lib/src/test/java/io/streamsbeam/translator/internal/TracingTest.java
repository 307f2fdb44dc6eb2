package io.streamsbeam.translator.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.base.internal.LogFormat;
import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.base.kit.Fuzz;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.TraceLevels;
import java.io.IOException;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TracingTest {
  private static final String RUNNER = "io.streamsbeam.translator.X";
  private static final String STREAMS = "io.streamsbeam.context.local.X";
  private static final String OWN = "com.example.X";

  private static PipelineOptions options(String... arguments) {
    return PipelineOptionsFactory.fromArgs(arguments).create();
  }

  private static List<Level> levels() {
    return java.util.stream.Stream.of(RUNNER, STREAMS, OWN).map(TracingTest::level).toList();
  }

  private static Level level(String name) {
    Logger logger = Logger.getLogger(name);
    while (logger.getLevel() == null) {
      logger = logger.getParent();
    }
    return logger.getLevel();
  }

  @AfterEach
  void restoreDefaults() {
    Logging.translating(options());
  }

  @Test
  void componentsHaveTheirOwnLevelsWhileTranslatingAndRunning() {
    PipelineOptions options =
        options(
            "--traceTranslation= debug , runner=Warn,",
            "--traceRuntime=Streams=TRACE,com.example=error");

    Logging.translating(options);
    assertThat(levels()).containsExactly(Level.WARNING, Level.FINE, Level.FINE);
    Logging.jobStarts(options);
    assertThat(levels()).containsExactly(Level.WARNING, Level.FINEST, Level.SEVERE);
    Logging.jobEnded();
    assertThat(levels()).containsExactly(Level.WARNING, Level.FINE, Level.FINE);
  }

  @Test
  void byDefaultARunningJobShowsNoInfoAndItsLibrariesMakeNone() {
    Logging.jobStarts(options());
    try {
      assertThat(level("org.apache.flink.runtime.X")).isEqualTo(Level.WARNING);
      for (String name : List.of("org.apache.beam.examples.X", OWN)) {
        LogRecord record = new LogRecord(Level.INFO, "hidden");
        record.setLoggerName(name);
        assertThat(Logging.shows(record)).isFalse();
      }
      assertThat(level("org.apache.beam.examples.X")).isEqualTo(Level.WARNING);
      assertThat(level(OWN)).isEqualTo(Level.WARNING);
    } finally {
      Logging.jobEnded();
    }
  }

  @Test
  void tracingLevelOverridesTheOtherTwo() {
    Logging.translating(options("--tracingLevel=error", "--traceTranslation=Runner=TRACE"));
    assertThat(levels()).containsOnly(Level.SEVERE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Runer=INFO|Did you mean Runner?",
        "INFO,WARN|both INFO and WARN",
        "Runner=|cannot be ''"
      })
  void refusesWhatIsWrongOrAmbiguous(String value, String message) {
    assertThatThrownBy(() -> TraceLevels.runtime(options("--traceRuntime=" + value)))
        .hasMessageContaining(message);
  }

  @Test
  void anyTextParsesOrGetsOurMessage() {
    StreamsPipelineOptions options = PipelineOptionsFactory.as(StreamsPipelineOptions.class);
    Fuzz.pieces(
        text -> {
          options.setTraceRuntime(text);
          TraceLevels.runtime(options);
        },
        "INFO",
        "warn",
        "Runner",
        "a.b",
        ".",
        "=",
        ",",
        " ",
        "\n",
        "%s",
        "\0",
        "İ");
  }

  @Test
  void aLogLineHoldsNoSpellingOfASecret() {
    Redactor.add("p@ss \"word\"");
    LogRecord record = new LogRecord(Level.WARNING, "p%40ss+%22word%22 and p@ss \\\"word\\\"");
    record.setThrown(new IOException("refused p@ss \"word\""));
    assertThat(new LogFormat().format(record)).contains("WARN", "*** and ***", "refused ***");
  }
}
