package io.streamsbeam.engine.internal.run;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A channel's bounded queue. Many channels send to it; its owner takes from it and waits on it. */
public final class InputQueue {
  private static final int CAPACITY = 16;
  private static final int LARGEST_BATCH = 2048;

  /** Batches take about this long, so a slow step has a short queue and answers quickly. */
  private static final long BATCH_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final Ticker ticker;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition hasNews = lock.newCondition();
  private final Condition hasRoom = lock.newCondition();

  /** Under the lock, like {@link #upstream}. */
  private final ArrayDeque<Message> messages = new ArrayDeque<>();

  /** That of {@link #messages}: written under the lock, read without. */
  private final AtomicInteger length = new AtomicInteger();

  private final Upstream upstream = new Upstream();

  /** Written by the owner, read by senders. */
  private volatile int batchSize = 1;

  // Written under the lock. Metrics read these two without it, and may lag.
  private long queuedElements;
  private boolean congested;

  /** Whether the owner has taken a batch. Under the lock. */
  private boolean started;

  /** Whether the owner's next wait ends at once. Under the lock. */
  private boolean woken;

  InputQueue(Ticker ticker) {
    this.ticker = ticker;
  }

  public long queuedElements() {
    return queuedElements;
  }

  public long capacityInElements() {
    return (long) CAPACITY * batchSize;
  }

  /** Whether the queue has filled up, and has not been worked off since. */
  public boolean isCongested() {
    return congested;
  }

  /** Ends the owner's wait, or its next one. */
  public void wake() {
    lock.lock();
    try {
      woken = true;
      hasNews.signal();
      hasRoom.signalAll();
    } finally {
      lock.unlock();
    }
  }

  int batchSize() {
    return batchSize;
  }

  public boolean isEmpty() {
    return length.get() == 0;
  }

  boolean isFull() {
    return length.get() >= CAPACITY;
  }

  /** Called before the job starts. Returns the sender's number. */
  int addSender() {
    return upstream.addSender();
  }

  boolean hasSenders() {
    return upstream.hasSenders();
  }

  /** Never waits: a watermark at the end of the queue is replaced, so they cannot pile up. */
  void putWatermark(int sender, long time) {
    lock.lock();
    try {
      if (upstream.raise(sender, time)) {
        if (messages.peekLast() instanceof Message.Watermark) {
          messages.removeLast();
          length.decrementAndGet();
        }
        append(new Message.Watermark(upstream.watermark()));
      }
    } finally {
      lock.unlock();
    }
  }

  /** Never waits, since only one barrier runs at a time. */
  void putBarrier(Barrier barrier) {
    lock.lock();
    try {
      if (upstream.completesBarrier()) {
        append(barrier);
      }
    } finally {
      lock.unlock();
    }
  }

  void put(Message.Batch batch) {
    lock.lock();
    try {
      while (isFull()) {
        ticker.checkRunning();
        hasRoom.awaitUninterruptibly();
      }
      queuedElements += batch.size;
      append(batch);
    } finally {
      lock.unlock();
    }
  }

  @Nullable Message poll() {
    if (isEmpty()) {
      return null;
    }
    lock.lock();
    try {
      Message message = messages.poll();
      if (message != null) {
        started |= message instanceof Message.Batch;
        noteRemoved(message);
      }
      return message;
    } finally {
      lock.unlock();
    }
  }

  /** Gives a waiting batch to another channel, once the owner has had one of its own. */
  Message.@Nullable Batch steal() {
    lock.lock();
    try {
      for (Iterator<Message> each = messages.iterator(); started && each.hasNext(); ) {
        if (each.next() instanceof Message.Batch batch) {
          each.remove();
          noteRemoved(batch);
          return batch;
        }
      }
      return null;
    } finally {
      lock.unlock();
    }
  }

  void awaitNews(long millis) throws InterruptedException {
    lock.lock();
    try {
      long nanos = TimeUnit.MILLISECONDS.toNanos(millis);
      while (messages.isEmpty() && !woken && nanos > 0) {
        nanos = hasNews.awaitNanos(nanos);
      }
      woken = false;
    } finally {
      lock.unlock();
    }
  }

  /** Fits the size of later batches to the pace at which this one was processed. */
  void notePace(int elements, long nanos) {
    int size = batchSize;
    long fitting = elements * BATCH_NANOS / Math.max(1, nanos);
    int next = (int) Math.max(1, Math.min(fitting, Math.min(2L * size, LARGEST_BATCH)));
    if (next != size) {
      // One slow batch is more often a pause of the JVM than a slow step.
      batchSize = Math.max(next, size / 4);
    }
  }

  private void append(Message message) {
    messages.add(message);
    congested |= length.incrementAndGet() >= CAPACITY;
    hasNews.signal();
  }

  private void noteRemoved(Message message) {
    if (message instanceof Message.Batch batch) {
      queuedElements -= batch.size;
    }
    // Senders sleep until there is room for several, which saves switching threads for each.
    if (length.decrementAndGet() <= CAPACITY / 2) {
      hasRoom.signalAll();
      congested &= length.get() > CAPACITY / 4;
    }
  }
}
