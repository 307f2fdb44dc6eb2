package io.streamsbeam.translator.internal;

import org.apache.beam.runners.flink.streamsbeam.internal.RunnerAlias;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineRunner;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/**
 * KafkaIO allows exactly-once writes only if the runner's class has a name from its list. {@code
 * Pipeline.run} checks that after it makes the runner and before it runs it, so for that time the
 * options name an alias.
 */
public final class KafkaRunnerCheck {
  private final PipelineOptions options;
  private final @Nullable Class<? extends PipelineRunner<?>> given;

  /** Call this while the runner is made. */
  public KafkaRunnerCheck(PipelineOptions options) {
    this.options = options;
    this.given = hasKafkaIo() && isInPipelineRun() ? options.getRunner() : null;
    if (given != null) {
      options.setRunner(RunnerAlias.class);
    }
  }

  /** Call this when the runner runs. */
  public void passed() {
    if (given != null) {
      options.setRunner(given);
    }
  }

  public static boolean hasKafkaIo() {
    return KafkaRunnerCheck.class.getResource("/org/apache/beam/sdk/io/kafka/KafkaIO.class")
        != null;
  }

  private static boolean isInPipelineRun() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames.anyMatch(
                    frame ->
                        frame.getClassName().equals(Pipeline.class.getName())
                            && frame.getMethodName().equals("run")));
  }
}
