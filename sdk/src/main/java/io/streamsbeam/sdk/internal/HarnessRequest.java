package io.streamsbeam.sdk.internal;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.HarnessOptions;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PortablePipelineOptions;
import org.jspecify.annotations.Nullable;

/**
 * The harness options as the user gave them, in either spelling; null where neither was given.
 *
 * @param environmentOptions Beam's {@code name=value} form of the configuration
 */
public record HarnessRequest(
    @Nullable String type,
    @Nullable String config,
    @Nullable Integer workers,
    List<String> environmentOptions) {

  public static HarnessRequest of(PipelineOptions options) {
    HarnessOptions guide = options.as(StreamsPipelineOptions.class);
    PortablePipelineOptions java = options.as(PortablePipelineOptions.class);
    return new HarnessRequest(
        either(
            "--environment_type and --defaultEnvironmentType",
            UserText.given(guide.getEnvironment_type()),
            UserText.given(java.getDefaultEnvironmentType()),
            String::equalsIgnoreCase),
        either(
            "--environment_config and --defaultEnvironmentConfig",
            UserText.given(guide.getEnvironment_config()),
            UserText.given(java.getDefaultEnvironmentConfig()),
            String::equals),
        either(
            "--sdk_worker_parallelism and --sdkWorkerParallelism",
            guide.getSdk_worker_parallelism(),
            // Beam's default cannot be told from a 1 that was typed.
            java.getSdkWorkerParallelism() == 1 ? null : java.getSdkWorkerParallelism(),
            Integer::equals),
        Objects.requireNonNullElse(java.getEnvironmentOptions(), List.of()));
  }

  private static <T> @Nullable T either(
      String spellings, @Nullable T first, @Nullable T second, BiPredicate<T, T> same) {
    if (first != null && second != null && !same.test(first, second)) {
      throw StreamsException.input(
          spellings + " are one option, and were given different values. Keep one of the two.");
    }
    return first != null ? first : second;
  }

  /** The name of the first option that was given, which a context without harnesses refuses. */
  public @Nullable String firstGiven() {
    if (type != null) {
      return "--environment_type";
    } else if (config != null) {
      return "--environment_config";
    } else if (workers != null) {
      return "--sdk_worker_parallelism";
    }
    return environmentOptions.isEmpty() ? null : "--environmentOptions";
  }
}
