package io.streamsbeam.translator.internal;

import io.streamsbeam.plan.internal.Conditions;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.plan.internal.ParallelWidths;
import io.streamsbeam.plan.internal.Planner;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.Pipeline;

/** A pipeline that another SDK has built. It has no transforms of Java's, only its proto. */
public final class TranslatedPipeline extends Pipeline {
  private final RunnerApi.Pipeline proto;

  public TranslatedPipeline(RunnerApi.Pipeline proto, StreamsPipelineOptions options) {
    super(options);
    this.proto = proto;
  }

  JobGraph plan() {
    StreamsPipelineOptions options = getOptions().as(StreamsPipelineOptions.class);
    return Planner.plan(
        proto,
        ParallelWidths.parse(options.getParallelWidths()),
        Conditions.of(options.getCheckpointMillis() > 0));
  }
}
