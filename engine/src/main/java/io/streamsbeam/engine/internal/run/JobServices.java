package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.EngineSettings;
import io.streamsbeam.engine.internal.Tuning;
import io.streamsbeam.engine.internal.metrics.MetricsRegistry;
import io.streamsbeam.engine.internal.spill.SpillSpace;
import io.streamsbeam.engine.internal.watch.JobWatch;
import org.apache.beam.sdk.options.PipelineOptions;

/** What all operators of one job share. */
public record JobServices(
    PipelineOptions options,
    EngineSettings settings,
    Tuning tuning,
    JobControl control,
    MetricsRegistry metrics,
    Warnings warnings,
    SpillSpace spill,
    JobWatch watch) {
  public boolean takesCheckpoints() {
    return settings.checkpointMillis() > 0;
  }

  public Ticker ticker() {
    return control.ticker();
  }

  public BundleLimits limits(boolean bounded) {
    return BundleLimits.of(settings.bundleSize(), settings.bundleMillis(), bounded);
  }

  /** How long an element of a stream may lie in a buffer, or a quiet source go unasked. */
  public long patienceMillis() {
    return limits(/* bounded= */ false).patienceMillis();
  }
}
