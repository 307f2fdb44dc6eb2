package io.streamsbeam.engine.internal.state;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A binary heap whose timers know their place, so that moving or deleting one is logarithmic. */
final class TimerQueue {
  private final List<KeyedTimer> heap = new ArrayList<>();

  @Nullable KeyedTimer first() {
    return heap.isEmpty() ? null : heap.get(0);
  }

  /** Adds a timer, or moves one whose time has changed. */
  void place(KeyedTimer timer) {
    if (timer.queueIndex < 0) {
      timer.queueIndex = heap.size();
      heap.add(timer);
    }
    settle(timer, timer.queueIndex);
  }

  void remove(KeyedTimer timer) {
    KeyedTimer last = heap.remove(heap.size() - 1);
    if (timer.queueIndex < heap.size()) {
      settle(last, timer.queueIndex);
    }
    timer.queueIndex = -1;
  }

  private void settle(KeyedTimer timer, int from) {
    int index = from;
    while (index > 0 && timer.isBefore(heap.get((index - 1) / 2))) {
      set(index, heap.get((index - 1) / 2));
      index = (index - 1) / 2;
    }
    for (int child = 2 * index + 1; child < heap.size(); child = 2 * index + 1) {
      if (child + 1 < heap.size() && heap.get(child + 1).isBefore(heap.get(child))) {
        child++;
      }
      if (!heap.get(child).isBefore(timer)) {
        break;
      }
      set(index, heap.get(child));
      index = child;
    }
    set(index, timer);
  }

  private void set(int index, KeyedTimer timer) {
    heap.set(index, timer);
    timer.queueIndex = index;
  }
}
