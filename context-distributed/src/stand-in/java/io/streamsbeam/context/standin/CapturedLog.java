package io.streamsbeam.context.standin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/** All that any logger writes, at every level, and all notices to the user, until it is closed. */
public final class CapturedLog extends Handler implements AutoCloseable {
  private final Logger root = Logger.getLogger("");
  private final Level levelBefore = root.getLevel();
  private final PrintStream errBefore = System.err;
  private final ByteArrayOutputStream notices = new ByteArrayOutputStream();
  private final StringBuilder text = new StringBuilder();

  public CapturedLog() {
    root.setLevel(Level.ALL);
    root.addHandler(this);
    System.setErr(new PrintStream(notices, true, UTF_8));
  }

  public synchronized String text() {
    return text + notices.toString(UTF_8);
  }

  @Override
  public synchronized void publish(LogRecord record) {
    // The stand-in server runs in this process, but is not the client under test.
    if (!String.valueOf(record.getLoggerName()).startsWith("com.sun.net.httpserver")) {
      text.append(new SimpleFormatter().format(record));
    }
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    System.setErr(errBefore);
    root.removeHandler(this);
    root.setLevel(levelBefore);
  }
}
