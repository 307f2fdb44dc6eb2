package io.streamsbeam.engine.internal.flame;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The time in a step or a method, and in what that calls. */
final class CallTree {
  private final String name;
  private final Map<String, CallTree> callees = new HashMap<>();
  private long nanos;
  private long waitedNanos;

  CallTree(String name) {
    this.name = name;
  }

  /** Adds one stack of a step, innermost frame first. */
  void add(String step, List<StackTraceElement> frames, long sampledNanos, long waited) {
    if (sampledNanos + waited == 0) {
      return;
    }
    count(sampledNanos, waited);
    CallTree node = callee(step).count(sampledNanos, waited);
    for (int i = frames.size() - 1; i >= 0; i--) {
      String owner = frames.get(i).getClassName();
      // A lambda's own class only forwards to the method that holds its code.
      if (!owner.contains("$$Lambda")) {
        node = node.callee(owner + "." + frames.get(i).getMethodName()).count(sampledNanos, waited);
      }
    }
  }

  String name() {
    return name;
  }

  long nanos() {
    return nanos;
  }

  /** The part of its time that was spent asleep or waiting for a lock. */
  long waitedNanos() {
    return waitedNanos;
  }

  /** The costliest first. */
  List<CallTree> callees() {
    return callees.values().stream()
        .sorted(Comparator.comparingLong(CallTree::nanos).reversed().thenComparing(CallTree::name))
        .toList();
  }

  private CallTree callee(String callee) {
    return callees.computeIfAbsent(callee, CallTree::new);
  }

  private CallTree count(long sampledNanos, long waited) {
    nanos += sampledNanos + waited;
    waitedNanos += waited;
    return this;
  }
}
