package io.streamsbeam.translator.context;

/** Where a job is in its life. */
public enum JobState {
  STARTING,
  RUNNING,
  DONE,
  FAILED,
  CANCELLED;

  public boolean isTerminal() {
    return this != STARTING && this != RUNNING;
  }
}
