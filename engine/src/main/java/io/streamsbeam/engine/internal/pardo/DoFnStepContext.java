package io.streamsbeam.engine.internal.pardo;

import static java.util.Objects.requireNonNull;

import org.apache.beam.runners.core.StateInternals;
import org.apache.beam.runners.core.StepContext;
import org.apache.beam.runners.core.TimerInternals;
import org.apache.beam.sdk.transforms.DoFn;
import org.jspecify.annotations.Nullable;

/** What Beam's runner asks of a step. Only a stateful one has state and timers. */
record DoFnStepContext(
    DoFn.BundleFinalizer bundleFinalizer,
    @Nullable StateInternals state,
    @Nullable TimerInternals timers)
    implements StepContext {

  @Override
  public StateInternals stateInternals() {
    return requireNonNull(state);
  }

  @Override
  public TimerInternals timerInternals() {
    return requireNonNull(timers);
  }
}
