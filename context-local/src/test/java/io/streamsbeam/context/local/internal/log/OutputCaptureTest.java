package io.streamsbeam.context.local.internal.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.store.internal.LogWriter;
import io.streamsbeam.store.internal.RotatedLog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputCaptureTest {
  @TempDir Path folder;

  @Test
  void jobsThatShareAJvmGetWhatTheirOwnThreadsPrintAndMainKeepsItsOwn() throws Exception {
    PrintStream before = System.out;
    try (OutputCapture first = new OutputCapture(log("first"));
        OutputCapture second = new OutputCapture(log("second"))) {
      first.adopting(() -> started(() -> System.out.println("out of first"))).join();
      second.adopting(() -> started(() -> System.err.println("err of second"))).join();
      second.adopting(() -> started(() -> Logger.getLogger("app").warning("careful"))).join();
      System.out.println("main's own");
    }

    assertThat(text("first")).isEqualTo("out of first\n");
    assertThat(text("second").lines())
        .satisfiesExactly(
            line -> assertThat(line).isEqualTo("err of second"),
            line -> assertThat(line).endsWith("WARN app: careful"));
    assertThat(System.out).isSameAs(before);
  }

  @Test
  void theLogOutlastsTheResetWithWhichLoggingMeetsAnExit() throws IOException {
    try (OutputCapture unused = new OutputCapture(log("job"))) {
      LogManager.getLogManager().reset();
      Logger.getLogger("app").warning("late");
    } finally {
      LogManager.getLogManager().readConfiguration();
    }

    assertThat(text("job")).hasLineCount(1).contains("late");
  }

  @Test
  void aSecretThatAJobPrintsIsMasked() throws Exception {
    Redactor.add("sésame-ouvre");
    try (LogWriter log = new LogWriter(log("job"))) {
      byte[] printed = "password=sésame-ouvre\n".getBytes(UTF_8);
      log.writeMasked(printed, 0, printed.length);
    }

    assertThat(text("job")).isEqualTo("password=***\n");
  }

  private static Thread started(Runnable work) {
    Thread thread = new Thread(work);
    thread.start();
    return thread;
  }

  private RotatedLog log(String name) {
    return new RotatedLog(folder.resolve(name));
  }

  private String text(String name) throws IOException {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    log(name).copy(0, text);
    return text.toString(UTF_8);
  }
}
