package io.streamsbeam.tests.connectors;

import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.common.Uuid;

/** A one-node Kafka cluster on loopback, in a process of its own. */
final class KafkaBroker implements AutoCloseable {
  private static final String CLASS_PATH = Product.CHECKOUT + "/tests/kafka-broker/target/lib/*";
  private static final String SETTINGS =
      """
      process.roles=broker,controller
      node.id=1
      listeners=PLAINTEXT://%1$s,CONTROLLER://%2$s
      controller.listener.names=CONTROLLER
      controller.quorum.voters=1@%2$s
      log.dirs=data
      log.cleaner.enable=false
      offsets.topic.num.partitions=1
      offsets.topic.replication.factor=1
      transaction.state.log.num.partitions=1
      transaction.state.log.replication.factor=1
      transaction.state.log.min.isr=1
      """;

  private final Product processes;
  private final String address;

  KafkaBroker(Path folder) throws IOException {
    processes = new Product(folder);
    List<Integer> ports = Ports.free(2);
    address = "127.0.0.1:" + ports.get(0);
    Files.writeString(
        folder.resolve("server.properties"),
        SETTINGS.formatted(address, "127.0.0.1:" + ports.get(1)));
  }

  /** Returns once the broker serves. */
  void start() {
    String cluster = "--cluster-id=" + Uuid.randomUuid();
    processes
        .java(
            "-cp",
            CLASS_PATH,
            "kafka.tools.StorageTool",
            "format",
            cluster,
            "--config=server.properties")
        .succeeded();
    processes
        .startProgram(
            Product.JAVA,
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-cp",
            CLASS_PATH,
            "kafka.Kafka",
            "server.properties")
        .awaitOutput("Kafka Server started");
  }

  String address() {
    return address;
  }

  @Override
  public void close() {
    processes.close();
  }
}
