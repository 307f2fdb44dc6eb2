package io.streamsbeam.sdk.internal.options;

import io.streamsbeam.sdk.StreamsPipelineOptions;
import java.util.List;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsRegistrar;

/** Lets every application take the runner's options, whatever options interface it parses into. */
public final class StreamsOptionsRegistrar implements PipelineOptionsRegistrar {
  @Override
  public Iterable<Class<? extends PipelineOptions>> getPipelineOptions() {
    return List.of(StreamsPipelineOptions.class);
  }
}
