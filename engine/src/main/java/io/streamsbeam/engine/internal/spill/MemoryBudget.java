package io.streamsbeam.engine.internal.spill;

import io.streamsbeam.engine.internal.element.HeapWatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** The heap that a job's tables and buffers may take together before they spill. */
public final class MemoryBudget {
  private final long limit;
  private final long reportStep;

  /** What all accounts have reported, from any channel. */
  private final AtomicLong used = new AtomicLong();

  /** The accounts that hold anything. */
  private final AtomicInteger holders = new AtomicInteger();

  public MemoryBudget(long limit) {
    this.limit = limit;
    this.reportStep = Math.max(1, Math.min(limit / 256, 1 << 20));
  }

  public long limit() {
    return limit;
  }

  /** Counts what waits in a queue. That cannot spill, so it leaves less for what can. */
  public void noteQueued(long bytes) {
    used.addAndGet(bytes);
  }

  public Account newAccount() {
    return new Account();
  }

  /** One operator's share. It reports in steps, so that most elements touch nothing shared. */
  public final class Account {
    private long bytes;
    private long reported;
    private int seenAlarms = HeapWatch.alarms();

    private Account() {}

    /** Notes more bytes, and tells whether the operator should now spill. */
    public boolean grow(long more) {
      bytes += more;
      if (seenAlarms != HeapWatch.alarms()) {
        seenAlarms = HeapWatch.alarms();
        report();
        return true;
      }
      if (bytes - reported < reportStep) {
        return false;
      }
      // Holders below half an even share carry on, or they would write many tiny runs.
      return report() > limit && bytes >= limit / (2L * Math.max(1, holders.get()));
    }

    public void release(long less) {
      bytes = Math.max(0, bytes - less);
      if (bytes < reported) {
        report();
      }
    }

    public long bytes() {
      return bytes;
    }

    public void releaseAll() {
      release(bytes);
    }

    private long report() {
      holders.addAndGet(Long.signum(bytes) - Long.signum(reported));
      long total = used.addAndGet(bytes - reported);
      reported = bytes;
      return total;
    }
  }
}
