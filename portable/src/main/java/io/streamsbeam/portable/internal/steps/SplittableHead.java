package io.streamsbeam.portable.internal.steps;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Stamp;
import io.streamsbeam.engine.internal.pardo.Piece;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.state.Holds;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.BundleApplication;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.DelayedBundleApplication;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleSplitResponse;
import org.jspecify.annotations.Nullable;

/**
 * The head of a group whose first step is the second half of a splittable DoFn. Each bundle is a
 * few pieces, and is cut short once the channel has other work.
 */
final class SplittableHead extends GroupHead {
  /** A harness sends a stream's output only when the bundle ends. */
  private static final long SLICE_MILLIS = 500;

  private static final long SPLIT_AGAIN_MILLIS = 100;
  private static final long QUICK_MILLIS = 100;
  private static final int MOST_PIECES = 1024;

  /** A piece that is to be processed at a time on the job's ticker. */
  private record Waiting(Piece piece, Envelope envelope, long hold, long due, long sequence) {}

  private final PriorityQueue<Waiting> waiting =
      new PriorityQueue<>(
          Comparator.comparingLong(Waiting::due).thenComparingLong(Waiting::sequence));
  private final Holds holds = new Holds();
  private final WireCoder pieces;
  private final boolean bounded;
  private @Nullable Fragment truncation;
  private long queued;

  /** The pieces of a bundle. It grows while they are small, since a bundle costs milliseconds. */
  private int batch = 1;

  /** The pieces that have come since the last bundle. */
  private int fresh;

  private boolean hurried;

  SplittableHead(Site site, Member member, List<HarnessStep> group) throws IOException {
    super(site, member, group);
    pieces = Fragments.pieceCoder(member);
    bounded = member.isBounded();
  }

  @Override
  protected void process(@Nullable Object piece, Envelope envelope) throws Exception {
    await((Piece) requireNonNull(piece), envelope, inputWatermark(), 0);
    if (++fresh >= batch) {
      runDue();
    }
  }

  @Override
  protected long work() throws Exception {
    if (job.control().isDraining() && !hurried) {
      hurried = true;
      List<Waiting> all = List.copyOf(waiting);
      waiting.clear();
      all.forEach(
          each ->
              waiting.add(new Waiting(each.piece(), each.envelope(), each.hold(), 0, queued++)));
    }
    long millis = waiting.isEmpty() ? IDLE : waiting.element().due() - ticker.exact();
    if (millis > 0) {
      return millis;
    }
    if (channel.isCheckpointPending()) {
      return SPLIT_AGAIN_MILLIS;
    }
    if (fresh == 0 || channel.queue().isEmpty()) {
      runDue();
    }
    return BUSY;
  }

  @Override
  protected long hold() {
    return holds.earliest();
  }

  private void await(Piece piece, Envelope envelope, long watermark, long delayMillis) {
    // Short of the end, so that an unfinished piece always keeps the job alive.
    long hold = Math.min(watermark, EventTime.END - 1);
    holds.add(hold);
    waiting.add(new Waiting(piece, envelope, hold, ticker.after(delayMillis), queued++));
  }

  private void runDue() throws Exception {
    fresh = 0;
    if (channel.isCheckpointPending()) {
      return;
    }
    List<Waiting> due = new ArrayList<>();
    while (due.size() < batch && !waiting.isEmpty() && waiting.element().due() <= ticker.exact()) {
      Waiting next = waiting.remove();
      holds.remove(next.hold());
      if (job.control().isDraining() && !next.piece().truncated()) {
        truncate(next);
      } else {
        due.add(next);
      }
    }
    if (!due.isEmpty()) {
      new Attempt(due).run();
    }
    if (!bounded || (waiting.isEmpty() && inputWatermark() == EventTime.END)) {
      channel.requestFlush();
    }
  }

  /** Lets the DoFn say what a drain leaves of a piece. */
  private void truncate(Waiting whole) throws Exception {
    if (truncation == null) {
      truncation =
          Fragments.truncation(
              member,
              (piece, envelope) -> await(marked(piece, true), envelope, outputWatermark(), 0));
    }
    begin(truncation).add(whole.piece(), whole.envelope());
    endBundle(() -> {});
  }

  private static Piece marked(@Nullable Object given, boolean truncated) {
    Piece piece = (Piece) requireNonNull(given);
    return new Piece(piece.value(), piece.restriction(), piece.estimatorState(), truncated);
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    save(
        barrier,
        out -> {
          Encoder one = new Encoder();
          for (Waiting each : waiting) {
            out.writeLong(Stamp.of(each.hold(), each.piece().truncated()));
            pieces.write(each.piece(), each.envelope(), one);
            out.moveBlock(one);
          }
        });
  }

  @Override
  protected void restore(Restoration from) throws Exception {
    load(
        from,
        in -> {
          while (in.hasMore()) {
            long stamp = in.readLong();
            SplittableHead idlest =
                Collections.min(
                    this.<SplittableHead>siblings(),
                    Comparator.comparingInt(each -> each.waiting.size()));
            pieces.readAll(
                in.readBlock(),
                (piece, envelope) ->
                    idlest.await(marked(piece, Stamp.flag(stamp)), envelope, Stamp.time(stamp), 0));
          }
        });
  }

  /** One bundle. */
  private final class Attempt {
    private final List<Waiting> due;

    private long splitDue;
    private boolean split;

    Attempt(List<Waiting> due) {
      this.due = due;
    }

    void run() throws Exception {
      RemoteBundle bundle = bundle();
      for (Waiting each : due) {
        bundle.add(each.piece(), each.envelope());
      }
      bundle.endInput();
      long start = ticker.now();
      splitDue = start + SLICE_MILLIS;
      resume(endBundle(() -> splitIfDue(bundle)).getResidualRootsList());
      long millis = ticker.now() - start;
      if (millis < QUICK_MILLIS && due.size() == batch) {
        batch = Math.min(MOST_PIECES, 2 * batch);
      } else if (millis > 3 * QUICK_MILLIS) {
        batch = Math.max(1, batch / 2);
      }
    }

    private boolean isTruncated() {
      return due.stream().allMatch(each -> each.piece().truncated());
    }

    private void splitIfDue(RemoteBundle bundle) {
      if (!split
          && ticker.now() >= splitDue
          && (!bounded
              || channel.isCheckpointPending()
              || (job.control().isDraining() && !isTruncated()))) {
        splitDue = Long.MAX_VALUE;
        bundle.askSplit(this::takeSplit);
      }
    }

    private void takeSplit(ProcessBundleSplitResponse response) {
      splitDue = ticker.now() + SPLIT_AGAIN_MILLIS;
      split = response.getResidualRootsCount() > 0;
      for (ProcessBundleSplitResponse.ChannelSplit cut : response.getChannelSplitsList()) {
        List<Waiting> untouched =
            due.subList((int) Math.min(cut.getFirstResidualElement(), due.size()), due.size());
        untouched.forEach(each -> holds.add(each.hold()));
        waiting.addAll(untouched);
        untouched.clear();
      }
      resume(response.getResidualRootsList());
    }

    private void resume(List<DelayedBundleApplication> rests) {
      for (DelayedBundleApplication rest : rests) {
        BundleApplication application = rest.getApplication();
        long watermark =
            application.getOutputWatermarksMap().values().stream()
                .mapToLong(time -> time.getSeconds() * 1000 + time.getNanos() / 1_000_000)
                .min()
                .orElse(EventTime.START);
        long delay =
            Math.max(
                0,
                rest.getRequestedTimeDelay().getSeconds() * 1000
                    + rest.getRequestedTimeDelay().getNanos() / 1_000_000);
        boolean kept = isTruncated();
        try {
          pieces.readAll(
              application.getElement().toByteArray(),
              (piece, envelope) ->
                  await(
                      marked(piece, kept),
                      envelope,
                      watermark,
                      job.control().isDraining() && !kept ? 0 : delay));
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
  }
}
