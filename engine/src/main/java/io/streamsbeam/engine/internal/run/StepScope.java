package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.metrics.UserMetrics;
import org.apache.beam.sdk.metrics.MetricsEnvironment;

/** Which step a channel's thread is in: that step gets its metrics, and the blame if it sticks. */
final class StepScope {
  private final UserMetrics outside;
  private MetricsEnvironment.MetricsEnvironmentState thread = container -> null;

  /** The coordinator reads it too, of a channel that is late, and may see an earlier one. */
  private UserMetrics current;

  StepScope(UserMetrics outside) {
    this.outside = outside;
    this.current = outside;
  }

  void bindToThisThread() {
    thread = MetricsEnvironment.getMetricsEnvironmentStateForCurrentThread();
    enter(outside);
  }

  /** Enters a step, and returns the one that it leaves. */
  UserMetrics enter(UserMetrics step) {
    UserMetrics previous = current;
    current = step;
    thread.activate(step);
    return previous;
  }

  UserMetrics current() {
    return current;
  }

  String step() {
    return current.step();
  }
}
