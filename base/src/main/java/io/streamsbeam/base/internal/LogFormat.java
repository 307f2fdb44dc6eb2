package io.streamsbeam.base.internal;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.temporal.ChronoUnit;
import java.util.logging.Formatter;
import java.util.logging.LogRecord;

/** A line of a job's log: time, level, logger and message, then any stack trace. No secrets. */
public final class LogFormat extends Formatter {
  @Override
  public String format(LogRecord record) {
    StringWriter text = new StringWriter();
    text.append(record.getInstant().truncatedTo(ChronoUnit.MILLIS).toString())
        .append(' ')
        .append(TraceLevel.of(record.getLevel()).name())
        .append(' ')
        .append(record.getLoggerName())
        .append(": ")
        .append(formatMessage(record))
        .append('\n');
    if (record.getThrown() != null) {
      record.getThrown().printStackTrace(new PrintWriter(text));
    }
    return Redactor.clean(text.toString());
  }
}
