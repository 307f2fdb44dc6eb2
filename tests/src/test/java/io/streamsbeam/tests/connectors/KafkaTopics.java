package io.streamsbeam.tests.connectors;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A test's ends of the two topics of {@link KafkaTotals}. */
final class KafkaTopics implements AutoCloseable {
  private static final int PARTITIONS = 3;
  private static final int TOTALS_PARTITIONS = 2;
  private static final int KEYS = 17;

  private final String name;
  private final Map<String, Object> settings;
  private final Admin admin;
  private final KafkaProducer<String, Long> producer;
  private final KafkaConsumer<String, Long> consumer;
  private final Map<String, Long> totals = new HashMap<>();
  private final List<String> expected = new ArrayList<>();
  private final List<String> received = new ArrayList<>();

  KafkaTopics(KafkaBroker broker, String name) throws ExecutionException, InterruptedException {
    settings = Map.of("bootstrap.servers", broker.address());
    this.name = name;
    admin = Admin.create(settings);
    admin
        .createTopics(
            List.of(
                new NewTopic(name, PARTITIONS, (short) 1),
                new NewTopic(name + "-totals", TOTALS_PARTITIONS, (short) 1)))
        .all()
        .get();
    // On a topic this new the first batch may be refused; one that overtook it would block it for
    // good.
    Map<String, Object> oneAtATime =
        Map.of("bootstrap.servers", broker.address(), "max.in.flight.requests.per.connection", 1);
    producer = new KafkaProducer<>(oneAtATime, new StringSerializer(), new LongSerializer());
    Map<String, Object> committedOnly =
        Map.of("bootstrap.servers", broker.address(), "isolation.level", "read_committed");
    consumer = new KafkaConsumer<>(committedOnly, new StringDeserializer(), new LongDeserializer());
    consumer.assign(
        IntStream.range(0, TOTALS_PARTITIONS)
            .mapToObj(number -> new TopicPartition(name + "-totals", number))
            .toList());
    consumer.seekToBeginning(consumer.assignment());
  }

  void send(int amounts) throws ExecutionException, InterruptedException {
    List<Future<?>> sent = new ArrayList<>();
    for (int i = 0; i < amounts; i++) {
      long amount = expected.size() + 1L;
      String key = "key" + amount % KEYS;
      sent.add(producer.send(new ProducerRecord<>(name, key, amount)));
      expected.add(key + "=" + totals.merge(key, amount, Long::sum));
    }
    for (Future<?> acknowledgement : sent) {
      acknowledgement.get();
    }
  }

  /** For a job that reads texts. */
  void sendTexts(String... texts) throws ExecutionException, InterruptedException {
    try (var plain =
        new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
      for (String text : texts) {
        plain.send(new ProducerRecord<>(name, text)).get();
      }
    }
  }

  /** The total after each amount that was sent. */
  List<String> expected() {
    return expected;
  }

  /** All totals that the job has written so far. */
  List<String> received() {
    Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
    while (ends.keySet().stream().anyMatch(each -> consumer.position(each) < ends.get(each))) {
      consumer
          .poll(Duration.ofMillis(100))
          .forEach(total -> received.add(total.key() + "=" + total.value()));
    }
    return received;
  }

  /** How many amounts the job has told the broker that it is done with. */
  long committed() throws ExecutionException, InterruptedException {
    return admin
        .listConsumerGroupOffsets(name)
        .partitionsToOffsetAndMetadata()
        .get()
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  @Override
  public void close() {
    consumer.close();
    producer.close();
    admin.close();
  }
}
