package com.ibm.streams.operator;

import com.ibm.streams.operator.metrics.OperatorMetrics;
import java.util.List;
import java.util.concurrent.ThreadFactory;

public interface OperatorContext {
  List<String> getParameterValues(String name);

  OperatorMetrics getMetrics();

  ThreadFactory getThreadFactory();
}
