package io.streamsbeam.engine.internal.run;

import java.util.List;

/** Code that may throw whatever user code does. */
public interface Action {
  void run() throws Exception;

  /** Runs every action, and then throws what the first to fail threw. */
  static void runAll(List<Action> actions) throws Exception {
    Exception first = null;
    for (Action action : actions) {
      try {
        action.run();
      } catch (Exception e) {
        first = first == null ? e : first;
      }
    }
    if (first != null) {
      throw first;
    }
  }
}
