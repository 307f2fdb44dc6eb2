package io.streamsbeam.translator.internal;

import io.streamsbeam.translator.StreamsRunner;
import io.streamsbeam.translator.TestStreamsRunner;
import java.util.List;
import org.apache.beam.sdk.PipelineRunner;
import org.apache.beam.sdk.runners.PipelineRunnerRegistrar;

/** Lets {@code --runner} name the runners without their package. */
public final class RunnerRegistrar implements PipelineRunnerRegistrar {
  @Override
  public Iterable<Class<? extends PipelineRunner<?>>> getPipelineRunners() {
    return List.of(StreamsRunner.class, TestStreamsRunner.class);
  }
}
