package io.streamsbeam.tests.promises;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** The engine's log messages, while this is open. */
final class EngineLog extends Handler implements AutoCloseable {
  private final Logger logger = Logger.getLogger("io.streamsbeam.engine");
  private final Queue<String> messages = new ConcurrentLinkedQueue<>();

  EngineLog() {
    logger.addHandler(this);
  }

  String text() {
    return String.join("\n", messages);
  }

  @Override
  public void publish(LogRecord record) {
    messages.add(record.getLevel() + " " + record.getMessage());
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    logger.removeHandler(this);
  }
}
