package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.metrics.UserMetrics;
import org.apache.beam.sdk.metrics.MetricsEnvironment;

/** Which step a channel's thread is in: that step gets its metrics, and the blame if it sticks. */
final class StepScope {
  private final UserMetrics outside;
  private MetricsEnvironment.MetricsEnvironmentState thread = container -> null;

  StepScope(UserMetrics outside) {
    this.outside = outside;
  }

  void bindToThisThread() {
    thread = MetricsEnvironment.getMetricsEnvironmentStateForCurrentThread();
    enter(outside);
  }

  /** Enters a step, and returns the one that it leaves. */
  UserMetrics enter(UserMetrics step) {
    return thread.activate(step) instanceof UserMetrics previous ? previous : outside;
  }

  /** Beam tells it only in exchange for another, so another thread may ask only of a stuck one. */
  String step() {
    UserMetrics current = enter(outside);
    enter(current);
    return current.step();
  }
}
