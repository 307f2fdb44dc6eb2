package io.streamsbeam.engine.internal.source;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.run.Channel;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.beam.sdk.io.BoundedSource;
import org.apache.beam.sdk.io.Source;
import org.apache.beam.sdk.util.SerializableUtils;
import org.jspecify.annotations.Nullable;

/**
 * The unread splits of one bounded source. They are dealt round-robin; a channel that runs out
 * takes from the others, and when none is left it waits for a busy one to give up half of its
 * split.
 */
public final class SplitPool {
  private final IntConsumer wake;

  // The channels of the source share all of these, under the monitor.
  private final List<Deque<BoundedSource<Object>>> hands = new ArrayList<>();
  private final BitSet started = new BitSet();
  private final BitSet waiting = new BitSet();
  private int unfinished;
  private int dealt;

  /** The channels that have passed the current checkpoint, while others have yet to. */
  private final BitSet saved = new BitSet();

  /** What was unread when the first of them did, and what the others have given back since. */
  private final List<BoundedSource<Object>> unreadAtBarrier = new ArrayList<>();

  public SplitPool(List<Channel> channels, List<Source<Object>> splits) {
    this(channels.size(), channel -> channels.get(channel).queue().wake(), splits);
  }

  SplitPool(int width, IntConsumer wake, List<Source<Object>> splits) {
    this.wake = wake;
    IntStream.range(0, width).forEach(unused -> hands.add(new ArrayDeque<>()));
    splits.forEach(split -> deal((BoundedSource<Object>) split));
  }

  /** The channel's next split; null if it must wait or all is read. */
  synchronized @Nullable BoundedSource<Object> take(int channel) {
    if (isLate(channel)) {
      return null;
    }
    started.set(channel);
    BoundedSource<Object> split = hands.get(channel).pollFirst();
    for (int other = 0; split == null && other < hands.size(); other++) {
      // Every channel gets to read its first split, however late its thread starts.
      if (started.get(other) || hands.get(other).size() > 1) {
        split = hands.get(other).pollLast();
      }
    }
    waiting.set(channel, split == null);
    return split;
  }

  /** Takes back the rest of a split that is being read. */
  synchronized void giveBack(int channel, BoundedSource<Object> rest) {
    unfinished++;
    hands.get(channel).addFirst(rest);
    if (isLate(channel)) {
      unreadAtBarrier.add(0, rest);
    }
    waiting.stream().forEach(wake);
    waiting.clear();
  }

  synchronized void noteFinished() {
    if (--unfinished == 0) {
      // Not only those that wait: another may have found the pool unfinished, and be about to.
      IntStream.range(0, hands.size()).forEach(wake);
    }
  }

  synchronized boolean hasWaitingChannel() {
    return !waiting.isEmpty();
  }

  synchronized boolean isFinished() {
    return unfinished == 0;
  }

  /**
   * Called by every channel as it passes a checkpoint. The last one gets all unread splits to
   * store.
   */
  synchronized List<BoundedSource<Object>> passCheckpoint(int channel) {
    if (saved.isEmpty()) {
      unreadAtBarrier.clear();
      hands.forEach(unreadAtBarrier::addAll);
    }
    saved.set(channel);
    if (saved.cardinality() < hands.size()) {
      return List.of();
    }
    saved.clear();
    return List.copyOf(unreadAtBarrier);
  }

  /** Such a channel takes no split: that would be read before the barrier, and stored as unread. */
  private boolean isLate(int channel) {
    return !saved.isEmpty() && !saved.get(channel);
  }

  synchronized void restore(Decoder in) throws IOException {
    while (in.hasMore()) {
      deal(unchecked(SerializableUtils.deserializeFromByteArray(in.readBlock(), "a source")));
    }
  }

  private void deal(BoundedSource<Object> split) {
    unfinished++;
    hands.get(dealt++ % hands.size()).addLast(split);
  }
}
