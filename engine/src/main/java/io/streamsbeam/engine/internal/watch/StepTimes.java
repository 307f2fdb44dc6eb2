package io.streamsbeam.engine.internal.watch;

import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.ChannelTask;
import io.streamsbeam.engine.internal.run.Exchange;
import io.streamsbeam.engine.internal.run.Operator;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** Where the channels spend their time, from looks at the operator that each is in. */
final class StepTimes {
  /** A channel that works this part of the time keeps a core busy. */
  private static final double BUSY = 0.8;

  /** A step's time, over all its channels. */
  record Time(long workingMillis, long waitingMillis) {
    static final Time NONE = new Time(0, 0);

    long millis() {
      return workingMillis + waitingMillis;
    }

    Time plus(Time other) {
      return new Time(workingMillis + other.workingMillis, waitingMillis + other.waitingMillis);
    }

    /** Without time that another step has claimed, which this one mostly spent waiting. */
    Time less(long claimed) {
      long waited = Math.min(claimed, waitingMillis);
      return new Time(Math.max(0, workingMillis - (claimed - waited)), waitingMillis - waited);
    }
  }

  private static final class Tally {
    long workingNanos;
    long waitingNanos;
  }

  private final boolean narrow;

  // All under the monitor.
  private final Map<Operator, Tally> tallies = new HashMap<>();
  private final Map<Channel, Long> workedSinceReview = new HashMap<>();
  private List<Channel> sampled = List.of();
  private long oneCoreNanos;

  /** A narrow job is one whose steps all have width 1. */
  StepTimes(boolean narrow) {
    this.narrow = narrow;
  }

  /** Gives the time since the last sample to the operators at work now. Tells whether any is. */
  synchronized boolean sample(List<Channel> channels, long nanos) {
    sampled = channels;
    boolean any = false;
    for (Channel channel : channels) {
      Operator operator = channel.scope().current();
      ChannelTask task = channel.scope().task();
      if (operator == null || task == null || !task.thread().isAlive()) {
        continue;
      }
      boolean waits = task.isParked() || task.isAsleep();
      // A thread that has just begun to wait may have moved on to do so.
      operator = waits ? channel.scope().current() : operator;
      if (operator == null || (waits && operator instanceof Exchange)) {
        continue;
      }
      any = true;
      Tally tally = tallies.computeIfAbsent(operator, unused -> new Tally());
      if (waits) {
        tally.waitingNanos += nanos;
      } else {
        tally.workingNanos += nanos;
        workedSinceReview.merge(channel, nanos, Long::sum);
      }
    }
    return any;
  }

  /** Ends a stretch of this length, and notes whether it left cores idle beside a busy one. */
  synchronized void review(long nanos) {
    LongSummaryStatistics worked =
        workedSinceReview.values().stream().mapToLong(Long::longValue).summaryStatistics();
    double room = Runtime.getRuntime().availableProcessors() - 0.5;
    if (narrow && worked.getMax() >= BUSY * nanos && worked.getSum() <= room * nanos) {
      oneCoreNanos += nanos;
    }
    workedSinceReview.clear();
  }

  synchronized long oneCoreMillis() {
    return TimeUnit.NANOSECONDS.toMillis(oneCoreNanos);
  }

  synchronized Map<String, Time> byStep() {
    Map<String, Time> steps = new TreeMap<>();
    for (Channel channel : sampled) {
      for (Operator operator : channel.operators()) {
        long claimed = 0;
        for (Map.Entry<String, Long> reported : operator.reportedMillis().entrySet()) {
          steps.merge(reported.getKey(), new Time(reported.getValue(), 0), Time::plus);
          claimed += reported.getValue();
        }
        Tally tally = tallies.get(operator);
        if (tally != null) {
          Time own =
              new Time(
                  TimeUnit.NANOSECONDS.toMillis(tally.workingNanos),
                  TimeUnit.NANOSECONDS.toMillis(tally.waitingNanos));
          steps.merge(operator.site().step(), own.less(claimed), Time::plus);
        }
      }
    }
    return steps;
  }
}
