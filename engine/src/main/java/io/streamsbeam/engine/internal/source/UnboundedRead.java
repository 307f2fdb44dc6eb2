package io.streamsbeam.engine.internal.source;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.run.Action;
import io.streamsbeam.engine.internal.run.Round;
import io.streamsbeam.engine.internal.run.Site;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.io.Source;
import org.apache.beam.sdk.io.UnboundedSource;

/** Reads this channel's splits of an unbounded source in turn. */
public final class UnboundedRead extends SourceOperator {
  /** With fewer elements than this between watermarks, commits would cost more than the work. */
  private static final long FEWEST_BETWEEN_COMMITS = 10_000;

  private final List<UnboundedSplit> splits = new ArrayList<>();
  private final RecordIds ids;
  private final long betweenCommits;
  private long uncommitted;
  private long pauseMillis = 1;
  private int turn;
  private boolean drained;

  /** Takes its share of all the source's splits. */
  public UnboundedRead(Site site, List<Source<Object>> all, RecordIds ids) {
    super(site);
    for (int i = channel.index(); i < all.size(); i += channel.width()) {
      splits.add(new UnboundedSplit(all.get(i)));
    }
    this.ids = ids;
    this.betweenCommits = Math.max(FEWEST_BETWEEN_COMMITS, job.unboundedLimits().elements());
  }

  @Override
  public boolean work() throws IOException {
    if (job.control().isDraining()) {
      if (!drained) {
        drained = true;
        channel.requestCommit();
      }
      return false;
    }
    boolean moved = false;
    for (int asked = 0; asked < splits.size(); asked++) {
      turn = (turn + 1) % splits.size();
      UnboundedSplit split = splits.get(turn);
      if (split.isFinished()) {
        continue;
      }
      if (read(split)) {
        pauseMillis = 1;
        return true;
      }
      moved |= split.askWatermark(true);
      if (split.isFinished()) {
        channel.requestCommit();
      }
    }
    pauseMillis = Math.min(2 * pauseMillis, job.unboundedLimits().patienceMillis());
    if (moved) {
      channel.commitInTime();
    }
    return false;
  }

  @Override
  public long idleMillis() {
    return outputWatermark() == EventTime.END ? Long.MAX_VALUE : pauseMillis;
  }

  @Override
  protected void finishBundle() {
    uncommitted = 0;
    for (UnboundedSplit split : splits) {
      split.askWatermark(false);
      if (split.hasReadSinceMark()) {
        job.control().rounds().requestFinalization();
      }
    }
  }

  @Override
  protected long hold() {
    return drained
        ? EventTime.END
        : splits.stream().mapToLong(UnboundedSplit::watermark).min().orElse(EventTime.END);
  }

  @Override
  protected void atBarrier(Round round) {
    for (UnboundedSplit split : splits) {
      if (round.checkpoint() != null || (round.finalizes() && split.hasReadSinceMark())) {
        UnboundedSource.CheckpointMark mark = split.takeMark();
        if (mark != null) {
          finalizeLater(mark::finalizeCheckpoint);
        }
      }
    }
  }

  @Override
  public void save(Encoder out) throws IOException {
    out.writeLong(splits.size());
    for (UnboundedSplit split : splits) {
      split.save(out);
    }
    ids.save(out);
  }

  @Override
  public void restore(Decoder in) throws IOException {
    for (long left = in.readLong(); left > 0; left--) {
      splits.add(UnboundedSplit.restore(in));
    }
    ids.restore(in);
  }

  @Override
  protected void close() throws Exception {
    Action.runAll(splits.stream().<Action>map(split -> split::close).toList());
  }

  /** Reads for up to a tick, and tells whether there was a record. */
  private boolean read(UnboundedSplit split) throws IOException {
    boolean deduplicates = split.requiresDeduping();
    boolean any = false;
    long tick = ticker.now();
    do {
      UnboundedSource.UnboundedReader<Object> reader = split.advance(job.options());
      if (reader == null) {
        break;
      }
      any = true;
      if (!deduplicates || ids.add(reader.getCurrentRecordId())) {
        output.emit(reader.getCurrent(), Envelope.GLOBAL.at(reader.getCurrentTimestamp()));
      }
    } while (++uncommitted < betweenCommits && ticker.now() == tick && !ticker.isStopped());
    if (uncommitted >= betweenCommits) {
      channel.requestCommit();
    }
    return any;
  }
}
