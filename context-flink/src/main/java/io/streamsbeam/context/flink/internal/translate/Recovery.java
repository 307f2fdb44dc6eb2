package io.streamsbeam.context.flink.internal.translate;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateBackendOptions;

/**
 * The settings with which a streaming job survives a fault.
 *
 * @param configuration the job's, which this changes
 * @param ofCluster empty for an embedded Flink
 */
record Recovery(
    FlinkPipelineOptions options, Configuration configuration, Configuration ofCluster) {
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

  /**
   * Tells Beam of checkpoints that only {@code config.yaml} asks for, since it goes by its options
   * alone. It then overwrites three more of Flink's settings with options, so those follow too.
   *
   * @param given the names of the options that the user gave
   */
  void checkpointAsConfigured(Set<String> given) {
    if (takesCheckpoints() || intervalIn(configuration) <= 0) {
      return;
    }
    options.setCheckpointingInterval(intervalIn(configuration));
    if (!given.contains("checkpointingMode")) {
      options.setCheckpointingMode(
          configuration.get(CheckpointingOptions.CHECKPOINTING_CONSISTENCY_MODE).name());
    }
    if (!given.contains("numConcurrentCheckpoints")) {
      options.setNumConcurrentCheckpoints(
          configuration.get(CheckpointingOptions.MAX_CONCURRENT_CHECKPOINTS));
    }
    if (!given.contains("forceUnalignedCheckpointEnabled")) {
      options.setForceUnalignedCheckpointEnabled(
          configuration.get(CheckpointingOptions.FORCE_UNALIGNED));
    }
  }

  /** Flink takes the interval from whoever submits a job, and never from the cluster. */
  boolean onlyTheClusterAsksForCheckpoints() {
    return !takesCheckpoints() && intervalIn(ofCluster) > 0;
  }

  private static long intervalIn(Configuration settings) {
    return settings.get(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ZERO).toMillis();
  }

  /**
   * With checkpoints Beam would keep finished sources alive, and no job would ever end. They do
   * stay if Flink is set to take no checkpoint once a task has finished.
   */
  void letSourcesFinish() {
    if (options.getShutdownSourcesAfterIdleMs() == UNSET
        && configuration.get(CheckpointingOptions.ENABLE_CHECKPOINTS_AFTER_TASKS_FINISH)) {
      options.setShutdownSourcesAfterIdleMs(0L);
    }
  }

  /** Flink's default restarts for ever, so that a step that always throws would go unnoticed. */
  void limitRestarts() {
    if (options.getNumberOfExecutionRetries() == UNSET
        && Stream.concat(configuration.keySet().stream(), ofCluster.keySet().stream())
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
      keepCheckpointOnFailure();
    }
  }

  /** Flink deletes the checkpoints of a job that fails, which our limit must not bring about. */
  private void keepCheckpointOnFailure() {
    var retention = CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION;
    if (!configuration.contains(retention)) {
      configuration.set(
          retention,
          ofCluster.get(retention, ExternalizedCheckpointRetention.DELETE_ON_CANCELLATION));
    }
  }

  /** The folder for savepoints, or else that for checkpoints. */
  Optional<String> stopFolder() {
    return Stream.of(
            CheckpointingOptions.SAVEPOINT_DIRECTORY, CheckpointingOptions.CHECKPOINTS_DIRECTORY)
        .flatMap(
            option ->
                Stream.of(configuration, ofCluster)
                    .flatMap(from -> from.getOptional(option).stream()))
        .findFirst();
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
