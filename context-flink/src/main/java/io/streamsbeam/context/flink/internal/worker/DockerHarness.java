package io.streamsbeam.context.flink.internal.worker;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.apache.beam.model.pipeline.v1.RunnerApi.DockerPayload;
import org.apache.beam.model.pipeline.v1.RunnerApi.Environment;
import org.apache.beam.runners.fnexecution.control.ControlClientPool;
import org.apache.beam.runners.fnexecution.environment.EnvironmentFactory;
import org.apache.beam.runners.fnexecution.environment.RemoteEnvironment;
import org.jspecify.annotations.Nullable;

/** A harness in a container. Beam runs {@code docker}; this adds a time limit and messages. */
final class DockerHarness {
  private DockerHarness() {}

  static StartedHarness start(
      Environment environment,
      String workerId,
      Function<ControlClientPool, EnvironmentFactory> beam,
      HarnessStart start)
      throws Exception {
    String image = DockerPayload.parseFrom(environment.getPayload()).getContainerImage();
    String name = "The container of " + UserText.quote(image);
    try {
      RemoteEnvironment container =
          beam.apply(limited(start, name)).createEnvironment(environment, workerId);
      return new StartedHarness(name, container.getInstructionRequestHandler(), container);
    } catch (IOException | TimeoutException e) {
      throw StreamsException.service(
          ("Docker cannot run %s: %s%nDOCKER needs a working docker command on every task manager;"
                  + " PROCESS needs none.")
              .formatted(UserText.quote(image), e.getMessage()));
    } catch (IllegalStateException e) {
      throw StreamsException.service(
          name + " stopped before its harness connected. The job's log has its output.", e);
    }
  }

  /** The clock starts at the first wait, so that pulling the image does not count. */
  private static ControlClientPool limited(HarnessStart start, String name) {
    AtomicReference<@Nullable Long> since = new AtomicReference<>();
    return new ControlClientPool() {
      @Override
      public Source getSource() {
        return (workerId, timeout) -> {
          Long first = since.compareAndExchange(null, System.nanoTime());
          if (first != null) {
            start.checkTime(first, name);
          }
          return start.clients().getSource().take(workerId, timeout);
        };
      }

      @Override
      public Sink getSink() {
        return start.clients().getSink();
      }
    };
  }
}
