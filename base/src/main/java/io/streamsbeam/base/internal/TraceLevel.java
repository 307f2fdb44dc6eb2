package io.streamsbeam.base.internal;

import java.util.logging.Level;

/** How much is logged, from least to most. */
public enum TraceLevel {
  OFF,
  ERROR,
  WARN,
  INFO,
  DEBUG,
  TRACE;

  /** The level with which SLF4J hands records of this kind to {@code java.util.logging}. */
  public Level threshold() {
    return switch (this) {
      case OFF -> Level.OFF;
      case ERROR -> Level.SEVERE;
      case WARN -> Level.WARNING;
      case INFO -> Level.INFO;
      case DEBUG -> Level.FINE;
      case TRACE -> Level.FINEST;
    };
  }

  /** The first level that lets such a record through. */
  public static TraceLevel of(Level record) {
    for (TraceLevel level : values()) {
      if (record.intValue() >= level.threshold().intValue()) {
        return level;
      }
    }
    return TRACE;
  }
}
