package io.streamsbeam.context.flink.internal.translate;

import java.time.Duration;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateBackendOptions;

/** The settings with which a streaming job survives a fault. */
record Recovery(FlinkPipelineOptions options, Configuration configuration) {
  private static final int MOST_FAILURES = 10;
  private static final Duration FAILURE_PERIOD = Duration.ofMinutes(10);
  private static final Duration RESTART_DELAY = Duration.ofSeconds(2);

  /** The value that Beam's numeric options have until they are given. */
  private static final int UNSET = -1;

  boolean takesCheckpoints() {
    return options.getCheckpointingInterval() != UNSET;
  }

  void checkpointEvery(long millis) {
    if (millis > 0 && !takesCheckpoints()) {
      options.setCheckpointingInterval(millis);
    }
  }

  /** With checkpoints Beam would keep finished sources alive, and no job would ever end. */
  void letSourcesFinish() {
    if (options.getShutdownSourcesAfterIdleMs() == UNSET) {
      options.setShutdownSourcesAfterIdleMs(0L);
    }
  }

  /** Flink's default restarts for ever, so that a step that always throws would go unnoticed. */
  void limitRestarts(Set<String> clusterSettings) {
    if (options.getNumberOfExecutionRetries() == UNSET
        && Stream.concat(configuration.keySet().stream(), clusterSettings.stream())
            .noneMatch(key -> key.startsWith("restart-strategy"))) {
      configuration
          .set(RestartStrategyOptions.RESTART_STRATEGY, "failure-rate")
          .set(
              RestartStrategyOptions.RESTART_STRATEGY_FAILURE_RATE_MAX_FAILURES_PER_INTERVAL,
              MOST_FAILURES)
          .set(
              RestartStrategyOptions.RESTART_STRATEGY_FAILURE_RATE_FAILURE_RATE_INTERVAL,
              FAILURE_PERIOD)
          .set(RestartStrategyOptions.RESTART_STRATEGY_FAILURE_RATE_DELAY, RESTART_DELAY);
    }
  }

  /** Beam would make the backend in this process, which lacks RocksDB. A cluster has it. */
  @SuppressWarnings("deprecation") // Users still give the option.
  void leaveRocksDbToTheCluster() {
    String folder = options.getStateBackendStoragePath();
    if ("rocksdb".equalsIgnoreCase(options.getStateBackend()) && folder != null) {
      options.setStateBackend(null);
      configuration
          .set(StateBackendOptions.STATE_BACKEND, "rocksdb")
          .set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, folder);
    }
  }
}
