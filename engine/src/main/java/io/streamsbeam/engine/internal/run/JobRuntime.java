package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.metrics.MetricsRegistry;
import io.streamsbeam.engine.internal.spill.SpillSpace;
import org.apache.beam.sdk.options.PipelineOptions;

/** What all operators of one job share. */
public record JobRuntime(
    PipelineOptions options,
    Tuning tuning,
    JobControl control,
    MetricsRegistry metrics,
    Warnings warnings,
    SpillSpace spill,
    BundleLimits boundedLimits,
    BundleLimits unboundedLimits,
    long checkpointMillis) {

  public boolean takesCheckpoints() {
    return checkpointMillis > 0;
  }

  public Ticker ticker() {
    return control.ticker();
  }

  public BundleLimits limits(boolean bounded) {
    return bounded ? boundedLimits : unboundedLimits;
  }
}
