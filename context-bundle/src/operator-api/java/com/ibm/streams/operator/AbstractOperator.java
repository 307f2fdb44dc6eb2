package com.ibm.streams.operator;

public abstract class AbstractOperator {
  private OperatorContext given;

  public void initialize(OperatorContext context) throws Exception {
    given = context;
  }

  public final OperatorContext getOperatorContext() {
    return given;
  }

  public void allPortsReady() throws Exception {}

  public void shutdown() throws Exception {}
}
