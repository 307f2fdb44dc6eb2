package io.streamsbeam.translator.internal.graph.kafka;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.beam.sdk.io.kafka.KafkaIO.WriteRecords;
import org.apache.beam.sdk.metrics.SinkMetrics;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The transactions of one shard. Each also stores the mark of its last batch, as the sink group's
 * offset metadata for the partition that has the shard's number.
 */
final class ShardWriter<K, V> {
  private static final Logger LOG = LoggerFactory.getLogger(ShardWriter.class);

  /** Well below the minute after which a broker aborts a transaction by default. */
  private static final Duration LONGEST_TRANSACTION = Duration.ofSeconds(5);

  private final WriteRecords<K, V> spec;
  private final TopicPartition slot;
  private final Producer<K, V> producer;
  private final ConsumerGroupMetadata group;

  /** The last batch that Kafka has, or that the open transaction has. */
  private @Nullable BatchMark written;

  private boolean inTransaction;
  private long begunNanos;

  /** Takes the shard over from any earlier process, whose open transaction is aborted. */
  ShardWriter(WriteRecords<K, V> spec, int shard, BatchMark first) {
    this.spec = spec;
    this.slot = new TopicPartition(spec.getTopic(), shard);
    try (Consumer<?, ?> consumer = consumer(spec)) {
      // First of all, so that a job with the wrong group does not fence the rightful one off.
      var unused = storedMark(consumer, first);
      group = consumer.groupMetadata();
      producer = producer(spec, shard);
      try {
        producer.initTransactions();
        written = storedMark(consumer, first);
      } catch (RuntimeException e) {
        close();
        throw e;
      }
    }
    if (written == null && first.number() > 0) {
      LOG.warn(
          "Kafka does not know how far the sink group {} has written {}: the group is new, or its offsets have expired. Records since the last checkpoint may be repeated.",
          group(),
          slot);
    } else if (written != null && written.number() < first.number() - 1) {
      close();
      throw StreamsException.service(
          "Kafka has lost records that the sink group %s wrote to %s. To go on without them, give withEOS another group."
              .formatted(group(), slot.topic()));
    }
  }

  /** Each shard needs a partition under which its mark is stored. */
  static int usableShards(WriteRecords<?, ?> spec) {
    try (Consumer<?, ?> consumer = consumer(spec)) {
      return Math.max(
          1, Math.min(spec.getNumShards(), consumer.partitionsFor(spec.getTopic()).size()));
    }
  }

  private static Consumer<?, ?> consumer(WriteRecords<?, ?> spec) {
    Map<String, Object> config = new HashMap<>(spec.getProducerConfig());
    config.keySet().removeIf(key -> !key.matches("(bootstrap|security|sasl|ssl)\\..*"));
    config.put(ConsumerConfig.GROUP_ID_CONFIG, spec.getSinkGroupId());
    config.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    config.put(ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    config.put(ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    return requireNonNull(spec.getConsumerFactoryFn()).apply(config);
  }

  private static <K, V> Producer<K, V> producer(WriteRecords<K, V> spec, int shard) {
    Map<String, Object> config = new HashMap<>(spec.getProducerConfig());
    config.put(ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG, spec.getKeySerializer());
    config.put(ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG, spec.getValueSerializer());
    config.put(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true);
    // As Beam's sink spells it, since a broker's access rules name it.
    config.put(
        ProducerConfig.TRANSACTIONAL_ID_CONFIG,
        "producer_" + shard + "_for_" + spec.getSinkGroupId());
    var factory = spec.getProducerFactoryFn();
    return factory == null ? new KafkaProducer<>(config) : factory.apply(config);
  }

  private @Nullable BatchMark storedMark(Consumer<?, ?> consumer, BatchMark own) {
    OffsetAndMetadata stored = consumer.committed(Set.of(slot)).get(slot);
    if (stored == null || stored.metadata().isEmpty()) {
      return null;
    }
    return BatchMark.parse(stored.metadata())
        .filter(mark -> mark.writer().equals(own.writer()))
        .orElseThrow(
            () ->
                StreamsException.input(
                    "Another job has written to %s as the sink group %s. Resume or update that job, or give withEOS another group."
                        .formatted(slot.topic(), group())));
  }

  private String group() {
    return UserText.quote(requireNonNull(spec.getSinkGroupId()));
  }

  void write(BatchMark mark, List<TimestampedValue<ProducerRecord<K, V>>> records) {
    if (written != null && mark.isCoveredBy(written)) {
      return;
    }
    if (written != null && mark.number() <= written.number()) {
      LOG.warn(
          "The job has gone back to an older state than the sink group {} has written to {}. Records since that state are repeated.",
          group(),
          slot.topic());
    }
    if (!inTransaction) {
      producer.beginTransaction();
      inTransaction = true;
      begunNanos = System.nanoTime();
    }
    records.forEach(this::send);
    SinkMetrics.elementsWritten().inc(records.size());
    written = mark;
    if (System.nanoTime() - begunNanos > LONGEST_TRANSACTION.toNanos()) {
      commit();
    }
  }

  /** As in Beam's sink, the topic and the partitioner decide where a record goes. */
  private void send(TimestampedValue<ProducerRecord<K, V>> element) {
    ProducerRecord<K, V> record = element.getValue();
    var stamper = spec.getPublishTimestampFunction();
    Long timestamp =
        stamper == null
            ? record.timestamp()
            : Long.valueOf(stamper.getTimestamp(record, element.getTimestamp()).getMillis());
    // A record that fails makes the commit fail.
    var unused =
        producer.send(
            new ProducerRecord<>(
                slot.topic(), null, timestamp, record.key(), record.value(), record.headers()));
  }

  void commit() {
    if (inTransaction) {
      producer.sendOffsetsToTransaction(
          Map.of(slot, new OffsetAndMetadata(0, String.valueOf(written))), group);
      producer.commitTransaction();
      inTransaction = false;
    }
  }

  void close() {
    producer.close(LONGEST_TRANSACTION);
  }
}
