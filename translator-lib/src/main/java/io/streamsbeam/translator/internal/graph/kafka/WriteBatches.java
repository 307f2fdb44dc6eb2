package io.streamsbeam.translator.internal.graph.kafka;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.io.kafka.KafkaIO.WriteRecords;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Writes each shard's batches in the order of their numbers. A bundle's end commits them. */
final class WriteBatches<K, V>
    extends DoFn<KV<Integer, KV<String, List<TimestampedValue<ProducerRecord<K, V>>>>>, Void> {
  private static final long serialVersionUID = 1L;

  /** The number of the batch that is due. */
  @SuppressWarnings("unused") // Beam reads it by reflection.
  @StateId("next")
  private final StateSpec<ValueState<Long>> nextSpec = StateSpecs.value(VarLongCoder.of());

  /** Batches that have overtaken it, as they do when Flink sorts a bounded job's input. */
  @SuppressWarnings("unused") // Beam reads it by reflection.
  @StateId("early")
  private final StateSpec<BagState<KV<String, List<TimestampedValue<ProducerRecord<K, V>>>>>>
      earlySpec;

  private final WriteRecords<K, V> spec;
  private transient Map<Integer, ShardWriter<K, V>> writers = new HashMap<>();

  WriteBatches(
      WriteRecords<K, V> spec,
      Coder<KV<String, List<TimestampedValue<ProducerRecord<K, V>>>>> marked) {
    this.spec = spec;
    this.earlySpec = StateSpecs.bag(marked);
  }

  @Setup
  public void setUp() {
    writers = new HashMap<>();
  }

  @RequiresStableInput
  @ProcessElement
  public void process(
      ProcessContext context,
      @StateId("next") ValueState<Long> next,
      @StateId("early") BagState<KV<String, List<TimestampedValue<ProducerRecord<K, V>>>>> early) {
    var arrived = context.element().getValue();
    long due = Objects.requireNonNullElse(next.read(), 0L);
    if (markOf(arrived).number() > due) {
      early.add(arrived);
      return;
    }
    var batches = new ArrayList<>(List.of(arrived));
    early.read().forEach(batches::add);
    early.clear();
    batches.sort(Comparator.comparingLong(batch -> markOf(batch).number()));
    ShardWriter<K, V> writer =
        writers.computeIfAbsent(
            context.element().getKey(), shard -> new ShardWriter<>(spec, shard, markOf(arrived)));
    for (var batch : batches) {
      BatchMark mark = markOf(batch);
      if (mark.number() > due) {
        early.add(batch);
      } else {
        writer.write(mark, batch.getValue());
        due = Math.max(due, mark.number() + 1);
      }
    }
    next.write(due);
  }

  private static BatchMark markOf(KV<String, ?> batch) {
    return BatchMark.parse(batch.getKey()).orElseThrow();
  }

  @FinishBundle
  public void finish() {
    writers.values().forEach(ShardWriter::commit);
  }

  @Teardown
  public void tearDown() {
    writers.values().forEach(ShardWriter::close);
  }
}
