package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.element.SizeSampler;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.spill.MemoryBudget;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;
import org.apache.beam.sdk.values.KV;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** An operator that aggregates values in tables of its own, and accounts for their memory. */
abstract class TableOperator extends Operator {
  final Keys keys;
  final Aggregation aggregation;
  final MemoryBudget.Account memory;
  private final TimestampCombiner timestamps;
  private final SizeSampler keySizes;

  TableOperator(Site site, Flow input, Aggregation aggregation) {
    super(site);
    this.keys = input.keys();
    this.aggregation = aggregation;
    this.memory = job.spill().budget().newAccount();
    this.timestamps = input.strategy().getTimestampCombiner();
    this.keySizes = new SizeSampler(keys.coder());
  }

  /** Fills a new group, and returns a guess at its bytes without the partial. */
  final long start(Group group, @Nullable Object key, @Nullable Object partial, long timestamp) {
    group.key = key;
    group.partial = partial;
    group.timestamp = timestamp;
    return Group.BYTES + keySizes.estimate(key);
  }

  final void add(Group group, @Nullable Object value, long timestamp) {
    group.partial = aggregation.add(group.partial, value);
    group.timestamp = combineTimestamps(group.timestamp, timestamp);
  }

  final void merge(Group group, @Nullable Object partial, long timestamp) {
    group.partial = aggregation.merge(group.partial, partial);
    group.timestamp = combineTimestamps(group.timestamp, timestamp);
  }

  /** The envelope of the only pane of a window, at the window's end. */
  final Envelope onlyPane(BoundedWindow window) {
    Envelope envelope =
        Envelope.of(window.maxTimestamp(), window, PaneInfo.ON_TIME_AND_ONLY_FIRING);
    return isDrained() ? envelope.drained() : envelope;
  }

  final void fire(Group group, Envelope onlyPane) {
    ticker.checkRunning();
    boolean atEnd =
        timestamps == TimestampCombiner.END_OF_WINDOW
            || group.timestamp >= onlyPane.timestamp().getMillis();
    output.emit(
        KV.of(group.key, aggregation.result(group.partial)),
        atEnd ? onlyPane : onlyPane.at(Instant.ofEpochMilli(group.timestamp)));
  }

  final long combineTimestamps(long one, long two) {
    return switch (timestamps) {
      case EARLIEST -> Math.min(one, two);
      case LATEST -> Math.max(one, two);
      case END_OF_WINDOW -> one;
    };
  }
}
