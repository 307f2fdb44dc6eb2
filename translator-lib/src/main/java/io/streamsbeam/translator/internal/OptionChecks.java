package io.streamsbeam.translator.internal;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.plan.internal.ParallelWidths;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.TraceLevels;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/** Refuses bad values of the runner's options before any work is done. */
public final class OptionChecks {
  private OptionChecks() {}

  public static void check(PipelineOptions given) {
    StreamsPipelineOptions options = given.as(StreamsPipelineOptions.class);
    ParallelWidths.parse(options.getParallelWidths());
    TraceLevels.translation(options);
    TraceLevels.runtime(options);
    UserText.words(options.getJvmOptions(), "--jvmOptions");
    atLeast(1, options.getBundleSize(), "--bundleSize");
    atLeast(1, options.getBundleMillis(), "--bundleMillis");
    atLeast(0, options.getCheckpointMillis(), "--checkpointMillis");
    atLeast(0, options.getRestartAttempts(), "--restartAttempts");
  }

  private static void atLeast(int least, @Nullable Number value, String option) {
    if (value != null && value.longValue() < least) {
      throw StreamsException.input(
          "%s cannot be %s. Give %d or more, or leave it out.".formatted(option, value, least));
    }
  }
}
