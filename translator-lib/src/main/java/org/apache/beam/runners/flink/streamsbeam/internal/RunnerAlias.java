package org.apache.beam.runners.flink.streamsbeam.internal;

import io.streamsbeam.translator.StreamsRunner;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.PipelineRunner;
import org.apache.beam.sdk.options.PipelineOptions;

/** Our runner, under a name that KafkaIO accepts for exactly-once writes. */
public abstract class RunnerAlias extends PipelineRunner<PipelineResult> {
  private RunnerAlias() {}

  /** Called by Beam, if a pipeline is run again after it has failed validation. */
  public static StreamsRunner fromOptions(PipelineOptions options) {
    options.setRunner(StreamsRunner.class);
    return StreamsRunner.fromOptions(options);
  }
}
