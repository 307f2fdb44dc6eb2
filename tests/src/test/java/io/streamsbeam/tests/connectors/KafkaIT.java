package io.streamsbeam.tests.connectors;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.faults.JobUnderTest;
import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code KafkaIO} from staged jars, on a real broker. */
final class KafkaIT {
  private static final int BATCH = 500;

  @TempDir private static Path shared;
  private static KafkaBroker broker;
  private static Path jar;

  @BeforeAll
  static void startBroker() throws IOException {
    jar = AppJar.of(KafkaTotals.class).writeTo(shared.resolve("totals.jar"));
    broker = new KafkaBroker(shared);
    broker.start();
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @Test
  void theSplittableReaderGivesEachRecordOnceAndDrains(@TempDir Path folder) throws Exception {
    try (Product product = new Product(folder);
        KafkaTopics topics = new KafkaTopics(broker, "splittable")) {
      topics.send(BATCH);
      JobUnderTest job = submit(product, "splittable", "--experiments=use_sdf_read");
      job.runUntil(() -> topics.received().size() >= BATCH);
      topics.send(BATCH);
      job.runUntil(() -> topics.received().size() >= 2 * BATCH);
      job.run("cancel", "--drain");
      job.run("wait");

      assertThat(topics.received()).containsExactlyInAnyOrderElementsOf(topics.expected());
    }
  }

  @Test
  void aKilledJobResumesWithTheRightTotals(@TempDir Path folder) throws Exception {
    try (Product product = new Product(folder);
        KafkaTopics topics = new KafkaTopics(broker, "killed")) {
      topics.send(BATCH);
      JobUnderTest job = submit(product, "killed", "--checkpointMillis=1000");
      job.runUntil(() -> topics.committed() == BATCH);
      topics.send(BATCH);
      job.runUntil(() -> topics.received().size() > BATCH);
      job.kill();
      topics.send(BATCH);
      job.resume();
      job.runUntil(() -> topics.committed() == 3 * BATCH);

      // Totals written after the last checkpoint may repeat; those before it may not.
      assertThat(topics.received())
          .hasSameElementsAs(topics.expected())
          .containsOnlyOnceElementsOf(topics.expected().subList(0, BATCH));
    }
  }

  private static JobUnderTest submit(Product product, String topic, String option) {
    return new JobUnderTest(
        product,
        "--jar",
        jar,
        StagedJars.KAFKA,
        "--broker=" + broker.address(),
        "--amounts=" + topic,
        "--parallelWidths=2",
        option);
  }
}
