package io.streamsbeam.tests.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** StreamsPubSubSample as separate jobs, on the instance's broker. */
class TopicIT {
  private static final List<String> LOCAL = List.of("--contextType=LOCAL");

  private static Object[] submit(List<String> context, Object... options) {
    return Samples.command("submit", "StreamsPubSubSample", context, options);
  }

  private static List<Integer> greetings(String sender, String log) {
    return Pattern.compile("greeting (\\d+) from " + sender + "\n")
        .matcher(log)
        .results()
        .map(greeting -> Integer.valueOf(greeting.group(1)))
        .toList();
  }

  @Test
  void withoutAnInstanceALocalJobSaysHowToStartOne(@TempDir Path folder) {
    try (Product product = new Product(folder)) {
      Outcome outcome = product.run(submit(LOCAL, "--role=SUBSCRIBE", "--detach")).exitedWith(3);

      assertThat(outcome.err()).contains("streams-beam instance start", "--topicBroker");
    }
  }

  @Test
  void aWideSubscriberOutlivesOnePublisherAndGetsEachElementOfTheNextOnce(@TempDir Path folder) {
    try (Product product = new Product(folder)) {
      List<String> onInstance = Samples.onNewInstance(product);
      product
          .run(
              submit(
                  onInstance,
                  "--detach",
                  "--jobName=listener",
                  "--role=SUBSCRIBE",
                  "--topic=hall/+",
                  "--parallelWidths=4"))
          .succeeded();
      Started log = product.start("logs", "--job", "listener", "--follow");
      product
          .run(
              submit(onInstance, "--detach", "--jobName=first", "--role=PUBLISH", "--topic=hall/a"))
          .succeeded();
      log.awaitOutput("from first");
      product.run("cancel", "--job", "first").succeeded();

      product
          .run(
              submit(
                  LOCAL,
                  "--jobName=second",
                  "--role=PUBLISH",
                  "--topic=hall/b",
                  "--greetings=500",
                  "--rate=5000",
                  "--parallelWidths=2"))
          .succeeded();

      await().atMost(Started.PATIENCE).until(() -> greetings("second", log.out()).size() >= 500);
      assertThat(greetings("second", log.out()))
          .containsExactlyInAnyOrderElementsOf(IntStream.rangeClosed(1, 500).boxed().toList());
    }
  }
}
