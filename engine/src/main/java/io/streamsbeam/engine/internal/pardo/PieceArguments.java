package io.streamsbeam.engine.internal.pardo;

import static java.util.Objects.requireNonNull;

import org.apache.beam.sdk.transforms.splittabledofn.RestrictionTracker;
import org.apache.beam.sdk.transforms.splittabledofn.WatermarkEstimator;
import org.jspecify.annotations.Nullable;

/** The parameters of a splittable DoFn's methods. */
class PieceArguments extends ElementArguments {
  @Nullable Object restriction;
  @Nullable Object estimatorState;
  @Nullable RestrictionTracker<?, ?> tracker;
  @Nullable WatermarkEstimator<?> estimator;

  PieceArguments(DoFnOperator owner) {
    super(owner);
  }

  @Override
  public @Nullable Object restriction() {
    return restriction;
  }

  @Override
  public @Nullable Object watermarkEstimatorState() {
    return estimatorState;
  }

  @Override
  public RestrictionTracker<?, ?> restrictionTracker() {
    return requireNonNull(tracker);
  }

  @Override
  public WatermarkEstimator<?> watermarkEstimator() {
    return requireNonNull(estimator);
  }
}
