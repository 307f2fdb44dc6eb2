package com.ibm.streams.operator.metrics;

public interface OperatorMetrics {
  Metric createCustomMetric(String name, String description, Metric.Kind kind);
}
