package com.ibm.streams.operator.metrics;

public interface Metric {
  enum Kind {
    GAUGE,
    COUNTER,
    TIME
  }

  void setValue(long value);
}
