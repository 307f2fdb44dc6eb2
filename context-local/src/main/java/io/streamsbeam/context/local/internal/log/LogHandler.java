package io.streamsbeam.context.local.internal.log;

import io.streamsbeam.base.internal.LogFormat;
import io.streamsbeam.store.internal.LogWriter;
import java.util.logging.Filter;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Writes the records of all loggers to a job's log, from its creation until it is detached. */
final class LogHandler extends Handler {
  private final LogWriter log;
  private final Logger root = Logger.getLogger("");
  private volatile boolean attached = true;

  LogHandler(LogWriter log, Filter filter) {
    this.log = log;
    setFilter(filter);
    setFormatter(new LogFormat());
    root.addHandler(this);
  }

  @Override
  public void publish(LogRecord record) {
    if (isLoggable(record)) {
      log.append(getFormatter().format(record));
    }
  }

  @Override
  public void flush() {}

  /** Logging drops its handlers when the JVM begins to exit, which a job may outlast by far. */
  @Override
  public void close() {
    if (attached) {
      root.removeHandler(this);
      root.addHandler(this);
    }
  }

  void detach() {
    attached = false;
    root.removeHandler(this);
  }
}
