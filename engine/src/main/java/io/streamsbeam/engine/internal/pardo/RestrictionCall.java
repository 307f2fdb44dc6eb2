package io.streamsbeam.engine.internal.pardo;

import io.streamsbeam.engine.internal.element.EventTime;
import java.util.function.BooleanSupplier;
import org.apache.beam.sdk.fn.splittabledofn.RestrictionTrackers;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.reflect.DoFnInvoker;
import org.apache.beam.sdk.transforms.splittabledofn.RestrictionTracker;
import org.apache.beam.sdk.transforms.splittabledofn.SplitResult;
import org.apache.beam.sdk.transforms.splittabledofn.WatermarkEstimator;
import org.jspecify.annotations.Nullable;

/** One call of a splittable DoFn, which is cut short at a claim once its channel has other work. */
final class RestrictionCall implements RestrictionTrackers.ClaimObserver<Object> {
  /**
   * What is left after the call.
   *
   * @param watermark no later output of the piece will be before it
   */
  record Rest(Piece piece, long watermark, long delayMillis) {}

  private final Piece piece;
  private final RestrictionTracker<Object, Object> tracker;
  private final WatermarkEstimator<Object> estimator;
  private final BooleanSupplier mustYield;
  private @Nullable Rest rest;
  private boolean split;

  private RestrictionCall(
      Piece piece,
      RestrictionTracker<Object, Object> tracker,
      WatermarkEstimator<Object> estimator,
      BooleanSupplier mustYield) {
    this.piece = piece;
    this.tracker = tracker;
    this.estimator = estimator;
    this.mustYield = mustYield;
  }

  /** Processes the piece that the arguments stand on; returns null if nothing is left of it. */
  static @Nullable Rest run(
      Piece piece,
      DoFnInvoker<Object, Object> invoker,
      PieceArguments arguments,
      BooleanSupplier mustYield) {
    RestrictionCall attempt =
        new RestrictionCall(
            piece,
            invoker.invokeNewTracker(arguments),
            invoker.invokeNewWatermarkEstimator(arguments),
            mustYield);
    arguments.tracker = RestrictionTrackers.observe(attempt.tracker, attempt);
    arguments.estimator = attempt.estimator;
    arguments.context.observeWith(attempt.estimator);
    return attempt.finish(arguments.process(invoker));
  }

  @Override
  public void onClaimed(Object position) {
    if (!split && mustYield.getAsBoolean()) {
      split(0);
    }
  }

  @Override
  public void onClaimFailed(Object position) {}

  private @Nullable Rest finish(DoFn.@Nullable ProcessContinuation continuation) {
    if (!split && continuation != null && continuation.shouldResume()) {
      split(continuation.resumeDelay().getMillis());
    }
    tracker.checkDone();
    return rest;
  }

  private void split(long delayMillis) {
    // The watermark is read first: it must not reflect anything that the rest will do.
    long watermark = EventTime.clamp(estimator.currentWatermark());
    Object state = estimator.getState();
    SplitResult<Object> result = tracker.trySplit(0);
    if (result != null) {
      split = true;
      Object residual = result.getResidual();
      if (residual != null) {
        Piece left = new Piece(piece.value(), residual, state, piece.truncated());
        rest = new Rest(left, watermark, delayMillis);
      }
    }
  }
}
