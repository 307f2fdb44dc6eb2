package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.spill.MemoryBudget;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A channel's bounded queue. Many channels send to it; its owner takes from it and waits on it.
 *
 * <p>It aligns checkpoints: what a sender sends after its barrier is set aside until every sender's
 * barrier has come.
 */
public final class InputQueue {
  private static final int CAPACITY = 16;
  private static final int LARGEST_BATCH = 2048;

  /** Batches take about this long, so a slow step has a short queue and answers quickly. */
  private static final long BATCH_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final Ticker ticker;
  private final MemoryBudget budget;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition hasNews = lock.newCondition();
  private final Condition hasRoom = lock.newCondition();

  /** Under the lock, like {@link #upstream}. */
  private final ArrayDeque<Message> messages = new ArrayDeque<>();

  /**
   * The barrier that some senders have yet to send, if it aligns. Under the lock, like the next
   * two.
   */
  private @Nullable Barrier aligning;

  private final List<Message.Batch> setAside = new ArrayList<>();
  private final Map<Integer, Long> watermarksSetAside = new HashMap<>();

  /** Set before the job starts. */
  private long mostBytes;

  /** Written under the lock, read without. */
  private volatile long queuedBytes;

  private long bytesSetAside;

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

  InputQueue(Ticker ticker, MemoryBudget budget) {
    this.budget = budget;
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
    return length.get() >= CAPACITY || queuedBytes >= mostBytes;
  }

  void limitTo(long bytes) {
    mostBytes = bytes;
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
      if (isSetAside(sender)) {
        watermarksSetAside.put(sender, time);
      } else {
        raise(sender, time);
      }
    } finally {
      lock.unlock();
    }
  }

  /** Never waits, since only one barrier runs at a time. */
  void putBarrier(int sender, Barrier barrier) {
    lock.lock();
    try {
      if (upstream.completesBarrier(sender)) {
        append(barrier);
        endAlignment();
      } else if (barrier.aligns()) {
        aligning = barrier;
      }
    } finally {
      lock.unlock();
    }
  }

  /** Lets what was set aside go on: the barrier is in the queue, or its checkpoint was given up. */
  void endAlignment() {
    lock.lock();
    try {
      aligning = null;
      setAside.forEach(this::enqueue);
      setAside.clear();
      bytesSetAside = 0;
      watermarksSetAside.forEach(this::raise);
      watermarksSetAside.clear();
      hasRoom.signalAll();
    } finally {
      lock.unlock();
    }
  }

  void put(int sender, Message.Batch batch) {
    lock.lock();
    try {
      while (isSetAside(sender)
          ? setAside.size() >= CAPACITY || bytesSetAside >= mostBytes
          : isFull()) {
        ticker.checkRunning();
        hasRoom.awaitUninterruptibly();
      }
      budget.noteQueued(batch.bytes);
      if (isSetAside(sender)) {
        setAside.add(batch);
        bytesSetAside += batch.bytes;
      } else {
        enqueue(batch);
      }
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

  private boolean isSetAside(int sender) {
    return aligning != null && upstream.isPastBarrier(sender);
  }

  private void raise(int sender, long time) {
    if (upstream.raise(sender, time)) {
      if (messages.peekLast() instanceof Message.Watermark) {
        messages.removeLast();
        length.decrementAndGet();
      }
      append(new Message.Watermark(upstream.watermark()));
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
  private void enqueue(Message.Batch batch) {
    queuedElements += batch.size;
    queuedBytes += batch.bytes;
    append(batch);
  }

  private void append(Message message) {
    messages.add(message);
    length.incrementAndGet();
    congested |= isFull();
    hasNews.signal();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
  private void noteRemoved(Message message) {
    if (message instanceof Message.Batch batch) {
      queuedElements -= batch.size;
      queuedBytes -= batch.bytes;
      budget.noteQueued(-batch.bytes);
    }
    // Senders sleep until there is room for several, which saves switching threads for each.
    if (length.decrementAndGet() <= CAPACITY / 2 && queuedBytes <= mostBytes / 2) {
      hasRoom.signalAll();
      congested &= length.get() > CAPACITY / 4 || queuedBytes > mostBytes / 4;
    }
  }
}
