package io.streamsbeam.engine.internal.side;

import io.streamsbeam.engine.internal.spill.MemoryBudget;

/** The heap that the panes of one side input and their indexes take. Any thread may use it. */
final class SideMemory {
  private final MemoryBudget.Account account;

  /** Anything smaller stays on the heap, since the disk would cost it more than it frees. */
  private final long small;

  SideMemory(MemoryBudget budget) {
    this.account = budget.newAccount();
    this.small = budget.limit() / 32;
  }

  synchronized long bytes() {
    return account.bytes();
  }

  /** Memory that is given back together. */
  final class Share {
    private long bytes;
    private boolean ended;

    /** Notes more bytes, and tells whether they may stay on the heap. */
    boolean grow(long more) {
      synchronized (SideMemory.this) {
        bytes += more;
        boolean full = account.grow(more);
        if (ended) {
          account.release(more);
        }
        return !full || bytes < small;
      }
    }

    void end() {
      synchronized (SideMemory.this) {
        account.release(ended ? 0 : bytes);
        ended = true;
      }
    }
  }
}
