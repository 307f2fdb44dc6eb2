package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.metrics.CurrentMetrics;
import io.streamsbeam.engine.internal.metrics.UserMetrics;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.metrics.MetricsEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * Which operator a channel's thread is in. That one gets the metrics, the sampled time, and the
 * blame if the thread sticks. Entering one is a plain store, so another thread may see an earlier
 * one.
 */
public final class StepScope {
  static final int OUTSIDE = -1;

  private final UserMetrics outside;

  /** Filled before the job starts. */
  private final List<Operator> operators = new ArrayList<>();

  private int current = OUTSIDE;

  /** The calls that no element has brought. */
  private long calls;

  private volatile @Nullable ChannelTask task;

  StepScope(UserMetrics outside) {
    this.outside = outside;
  }

  /** The operator that the thread is in; null between calls. */
  public @Nullable Operator current() {
    int index = current;
    return index == OUTSIDE ? null : operators.get(index);
  }

  /** Null until the channel has started. */
  public @Nullable ChannelTask task() {
    return task;
  }

  /** A number that rises whenever a call begins or puts something out. */
  public long progress() {
    long sum = calls;
    for (Operator operator : operators) {
      sum += operator.processed() + operator.output().submitted();
    }
    return sum;
  }

  /** Returns the operator's index. */
  int add(Operator operator) {
    operators.add(operator);
    return operators.size() - 1;
  }

  void bindToThisThread() {
    task = ChannelTask.ofThisThread();
    MetricsEnvironment.setCurrentContainer(new CurrentMetrics(this::metrics));
  }

  /** Enters an operator, and returns the one that it leaves. */
  int enter(int index) {
    int previous = current;
    current = index;
    return previous;
  }

  void noteCall() {
    calls++;
  }

  String step() {
    return metrics().step();
  }

  private UserMetrics metrics() {
    Operator operator = current();
    return operator == null ? outside : operator.metrics();
  }
}
