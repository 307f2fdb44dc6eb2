package io.streamsbeam.cli.internal.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class StatusLineTest {
  private final ByteArrayOutputStream screen = new ByteArrayOutputStream();
  private final PrintStream terminal = new PrintStream(screen, true, UTF_8);
  private final StatusLine line = new StatusLine(terminal);
  private final PrintStream application = line.sharing(terminal);

  @Test
  void makesWayForOtherOutput() {
    line.show("running");
    application.println("result");

    assertThat(screen.toString(UTF_8)).contains("running").endsWith("\r\u001b[Kresult\n");
  }

  @Test
  void leavesAnUnfinishedLineAlone() {
    application.print("Name: ");
    line.show("running");
    line.clear();

    assertThat(screen.toString(UTF_8)).isEqualTo("Name: ");
  }
}
