package io.streamsbeam.context.flink.internal.worker;

import io.streamsbeam.sdk.StreamsException;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.apache.beam.runners.fnexecution.control.ControlClientPool;
import org.apache.beam.runners.fnexecution.control.InstructionRequestHandler;

/**
 * Waits for a harness to connect. Beam would wait for ever.
 *
 * @param limit the value of {@code --harnessStartSeconds}
 */
record HarnessStart(ControlClientPool clients, Duration limit) {
  /** Beam counts its time-outs in whole seconds. */
  private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);

  /**
   * Returns the harness's control connection.
   *
   * @param harness describes it to the user
   * @param checkAlive throws once there is no point in waiting
   */
  InstructionRequestHandler await(String workerId, String harness, Runnable checkAlive)
      throws Exception {
    long start = System.nanoTime();
    while (true) {
      try {
        return clients.getSource().take(workerId, CHECK_INTERVAL);
      } catch (TimeoutException notYet) {
        checkAlive.run();
        checkTime(start, harness);
      }
    }
  }

  void checkTime(long startNanos, String harness) {
    if (System.nanoTime() - startNanos > limit.toNanos()) {
      throw StreamsException.service(
          ("%s did not connect within %d s. Check that it starts Beam's Java harness, or raise"
                  + " --harnessStartSeconds.")
              .formatted(harness, limit.toSeconds()));
    }
  }
}
