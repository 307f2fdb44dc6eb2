package io.streamsbeam.context.standin;

import io.streamsbeam.translator.internal.submit.SubmitHook;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/** All that any logger writes, at every level, and all notices to the user, until it is closed. */
public final class CapturedLog extends Handler implements SubmitHook, AutoCloseable {
  private final Logger root = Logger.getLogger("");
  private final Level levelBefore = root.getLevel();
  private final SubmitHook hookBefore = SubmitHook.current();
  private final StringBuilder text = new StringBuilder();

  public CapturedLog() {
    root.setLevel(Level.ALL);
    root.addHandler(this);
    SubmitHook.install(this);
  }

  @Override
  public synchronized void notice(String line) {
    text.append(line).append("\n");
  }

  public synchronized String text() {
    return text.toString();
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
    SubmitHook.install(hookBefore);
    root.removeHandler(this);
    root.setLevel(levelBefore);
  }
}
