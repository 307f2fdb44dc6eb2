package io.streamsbeam.engine.internal.watch;

import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.ChannelTask;
import io.streamsbeam.engine.internal.run.Exchange;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.UserFrames;
import io.streamsbeam.plan.internal.Vitals;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds calls that neither return nor put anything out, and logs them at growing intervals. */
final class StuckCalls {
  private static final Logger LOG = LoggerFactory.getLogger(StuckCalls.class);
  private static final long LONGEST_SILENCE_MILLIS = TimeUnit.HOURS.toMillis(1);

  /** Two equal looks are looks at the same call. */
  private record Look(Thread thread, String step, int channel, long progress) {}

  /** How long a call has been seen, and at which age it is next logged. */
  private record Age(long millis, long dueMillis) {}

  private final long limitMillis;

  /** The watch's thread's own. */
  private Map<Look, Age> ages = Map.of();

  private volatile @Nullable Look splitting;
  private volatile List<Vitals.Stuck> current = List.of();

  StuckCalls(long limitMillis) {
    this.limitMillis = limitMillis;
  }

  void noteSplitting(@Nullable String step) {
    splitting = step == null ? null : new Look(Thread.currentThread(), step, 0, 0);
  }

  List<Vitals.Stuck> current() {
    return current;
  }

  /** Looks again, this long after the last look. */
  void review(List<Channel> channels, long millis) {
    Map<Look, Age> next = new HashMap<>();
    List<Vitals.Stuck> stuck = new ArrayList<>();
    List<Vitals.Stuck> due = new ArrayList<>();
    for (Look look : looks(channels)) {
      Age before = ages.get(look);
      Age age =
          before == null
              ? new Age(0, limitMillis)
              : new Age(before.millis() + millis, before.dueMillis());
      if (age.millis() >= limitMillis) {
        Vitals.Stuck call =
            new Vitals.Stuck(
                look.step(),
                look.channel(),
                age.millis(),
                UserFrames.frames(look.thread().getStackTrace()));
        stuck.add(call);
        if (age.millis() >= age.dueMillis()) {
          due.add(call);
          age =
              new Age(
                  age.millis(),
                  age.dueMillis() + Math.min(age.dueMillis(), LONGEST_SILENCE_MILLIS));
        }
      }
      next.put(look, age);
    }
    ages = next;
    // Before the log, which may be the very thing that the step is stuck on.
    current = List.copyOf(stuck);
    for (Vitals.Stuck call : due) {
      LOG.warn(
          "The step '{}' has been in one call for {} s in channel {}, and has put nothing out in that time.{}",
          call.step(),
          call.millis() / 1000,
          call.channel(),
          call.frames());
    }
  }

  private List<Look> looks(List<Channel> channels) {
    List<Look> looks = new ArrayList<>();
    Optional.ofNullable(splitting).ifPresent(looks::add);
    for (Channel channel : channels) {
      Operator operator = channel.scope().current();
      ChannelTask task = channel.scope().task();
      // An exchange that waits for room is held up by a later step, which is the one to name.
      if (operator != null
          && task != null
          && task.thread().isAlive()
          && !(operator instanceof Exchange && task.isParked())) {
        looks.add(
            new Look(
                task.thread(),
                operator.site().step(),
                channel.index(),
                channel.scope().progress()));
      }
    }
    return looks;
  }
}
