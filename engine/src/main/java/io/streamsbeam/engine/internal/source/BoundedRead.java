package io.streamsbeam.engine.internal.source;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Site;
import java.io.IOException;
import org.apache.beam.sdk.io.BoundedSource;
import org.jspecify.annotations.Nullable;

/** Reads splits of a bounded source, one bundle each. */
public final class BoundedRead extends SourceOperator {
  /** A split is shared only after this long, so that small inputs keep their splits. */
  private static final long SHARE_MILLIS = 250;

  /**
   * The part of a split that is first tried as all that is still to be read before a checkpoint.
   */
  private static final double SMALLEST_STEP = 1e-6;

  private final SplitPool pool;
  private BoundedSource.@Nullable BoundedReader<Object> reader;
  private boolean cutShort;
  private long shareDue;
  private boolean done;

  public BoundedRead(Site site, SplitPool pool) {
    super(site);
    this.pool = pool;
  }

  @Override
  protected long work() throws IOException {
    if (done) {
      return IDLE;
    }
    if (job.control().isDraining() || pool.isFinished()) {
      close();
      done = true;
      channel.requestFlush();
      return BUSY;
    }
    BoundedSource.BoundedReader<Object> open = reader;
    if (open == null) {
      return !channel.isCheckpointPending() && startSplit() ? BUSY : IDLE;
    }
    if (channel.isCheckpointPending()) {
      cutShort = cutShort || cutAfterCurrent(open);
    } else if (ticker.now() >= shareDue && pool.hasWaitingChannel()) {
      shareDue = ticker.after(SHARE_MILLIS);
      cut(open, 0.5);
    }
    read(open);
    return BUSY;
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    if (!done) {
      job.control().barriers().reportActivity();
    }
    super.snapshot(barrier);
  }

  @Override
  protected long hold() {
    return done ? EventTime.END : EventTime.START;
  }

  @Override
  void write(Encoder out) throws IOException {
    pool.save(out);
  }

  @Override
  void read(Decoder in) throws IOException {
    pool.restore(in);
  }

  @Override
  protected void close() throws IOException {
    BoundedSource.BoundedReader<Object> open = reader;
    reader = null;
    channel.setMidSplit(false);
    if (open != null) {
      open.close();
    }
  }

  private boolean startSplit() throws IOException {
    BoundedSource<Object> split = pool.take(channel.index());
    if (split == null) {
      return false;
    }
    BoundedSource.BoundedReader<Object> open = split.createReader(job.options());
    reader = open;
    channel.setMidSplit(true);
    cutShort = false;
    shareDue = ticker.after(SHARE_MILLIS);
    if (open.start()) {
      emit(open);
    } else {
      finishSplit();
    }
    return true;
  }

  private void read(BoundedSource.BoundedReader<Object> open) throws IOException {
    long tick = ticker.now();
    do {
      if (!open.advance()) {
        finishSplit();
        return;
      }
      emit(open);
    } while (ticker.now() == tick && !ticker.isStopped());
  }

  private void emit(BoundedSource.BoundedReader<Object> open) {
    output.emit(open.getCurrent(), Envelope.GLOBAL.at(open.getCurrentTimestamp()));
  }

  private void finishSplit() throws IOException {
    close();
    pool.noteFinished();
    channel.requestFlush();
  }

  private boolean cutAfterCurrent(BoundedSource.BoundedReader<Object> open) {
    for (double part = SMALLEST_STEP; part < 1; part *= 8) {
      if (cut(open, part)) {
        return true;
      }
    }
    return false;
  }

  /** Keeps this part of what is unread, and gives back the rest, if the reader can do that. */
  private boolean cut(BoundedSource.BoundedReader<Object> open, double part) {
    Double consumed = open.getFractionConsumed();
    if (consumed == null || consumed >= 1) {
      return false;
    }
    BoundedSource<Object> rest = open.splitAtFraction(consumed + part * (1 - consumed));
    if (rest != null) {
      pool.giveBack(channel.index(), rest);
    }
    return rest != null;
  }
}
